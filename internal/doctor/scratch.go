package doctor

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

// interruptGrace is how long the creation, and then the clean-up, may go on after an interrupt.
const interruptGrace = 15 * time.Second

// scratch is the bundle on which writes are tried. Every write goes to this bundle, and every grant to its owner, who is the caller.
type scratch struct {
	*doctor
	bundle iomete.Bundle // it has no id until it is known to exist
}

func (d *doctor) tryWrites(ctx context.Context, opts Options) {
	s := &scratch{doctor: d, bundle: iomete.Bundle{
		Domain:      opts.WriteDomain,
		Name:        unusedName(),
		Description: "Made by terraform-provider-iomete doctor. It is safe to archive.",
		Type:        iomete.ResourceBundle,
		Owner:       access.NewActor(access.User, d.username),
	}}
	if opts.BeforeWriting != nil {
		opts.BeforeWriting(s.bundle.Name)
	}
	created, mayExist := s.create(ctx)
	if mayExist {
		defer s.cleanUp(ctx)
	}
	if created {
		d.unlessInterrupted(ctx, s.checkGrantWrites)
		d.unlessInterrupted(ctx, s.checkUpdate)
		d.unlessInterrupted(ctx, s.askByWriting)
	}
}

// check makes one write, and adds how it went.
func (s *scratch) check(name string, write func() error) bool {
	replies, err := s.traffic.during(write)
	s.add(checkOfWrite(name, err, replies))
	return err == nil
}

func checkOfWrite(name string, err error, replies []rest.Observation) Check {
	if err != nil {
		return checkOf(Failed, name, err, replies).in(writeGroup)
	}
	return Check{Status: Passed, Group: writeGroup, Name: name, Detail: "it was stored"}
}

func (s *scratch) create(ctx context.Context) (created, mayExist bool) {
	// A creation that is cut off may be carried out after the clean-up has looked for it.
	ctx, cancel := parallel.Outlive(ctx, interruptGrace)
	defer cancel()
	var got iomete.Bundle
	replies, err := s.traffic.during(func() error {
		var warning, err error
		got, warning, err = s.client.CreateBundle(ctx, s.bundle)
		return explainCreation(cmp.Or(err, warning), s.bundle.Domain)
	})
	s.add(checkOfWrite("create a bundle", err, replies))
	if err == nil {
		s.bundle.ID = got.ID // only an id that was read back, so that no reply can turn the writes on another bundle
	}
	return err == nil, slices.ContainsFunc(replies, func(o rest.Observation) bool {
		turnedDown := o.Status >= http.StatusBadRequest && o.Status < http.StatusInternalServerError
		return o.Route == "POST /api/v1/bundles" && (!turnedDown || got.ID != "")
	})
}

func explainCreation(err error, domainID string) error {
	if !failure.Is(err, failure.Forbidden, failure.Refused, failure.NotFound) {
		return err
	}
	return failure.Errorf(failure.KindOf(err), "%v", err).WithRemedy(fmt.Sprintf(
		"Check that the domain %q exists, and that the token's user owns it or has CREATE_RESOURCE_BUNDLE in it.", domainID))
}

func (s *scratch) checkUpdate(ctx context.Context) {
	s.check("update the bundle", func() error {
		want := s.bundle
		want.Description = "Updated by terraform-provider-iomete doctor. It is safe to archive."
		_, warning, err := s.client.UpdateBundle(ctx, want)
		return cmp.Or(err, warning)
	})
}

// cleanUp archives the bundle, even after an interrupt, or else names it.
func (s *scratch) cleanUp(interruptible context.Context) {
	ctx, cancel := parallel.Outlive(interruptible, interruptGrace)
	defer cancel()
	if s.check("archive the bundle", func() error { return s.archive(ctx) }) {
		s.settle(archivedBundle, s.askMissingBundle(interruptible, s.bundle.ID))
		return
	}
	s.report.LeftBehind = s.bundle.Name
	const remedy = "If the IOMETE console shows it, archive it there. It holds no asset."
	where := fmt.Sprintf("in the domain %q", s.bundle.Domain)
	if s.bundle.ID != "" {
		where += ", with the id " + s.client.Quote(s.bundle.ID)
	}
	s.add(Check{
		Status: Failed, Name: "left behind", Detail: fmt.Sprintf("the bundle %s may still exist.", s.bundle.Name), Remedy: remedy,
		text: fmt.Sprintf("the bundle %s may still exist %s. %s", s.bundle.Name, where, remedy),
	})
}

func (s *scratch) archive(ctx context.Context) error {
	if s.bundle.ID == "" {
		found, err := s.client.BundleNamed(ctx, s.bundle.Domain, s.bundle.Name)
		if err != nil {
			return err
		}
		s.bundle.ID = found.ID
	}
	if err := s.client.ArchiveBundle(ctx, s.bundle); err == nil {
		return nil
	}
	// A grant may be what stands in the way, and should not stay in any case. The second attempt says what went wrong.
	_, _ = s.reconcile(ctx, nil)
	return s.client.ArchiveBundle(ctx, s.bundle)
}
