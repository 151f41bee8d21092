package lifecycle

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/report"
)

// origin is the installation on which an object was last seen. It is kept in the private state.
// Staging and production may both have the domain "sales", but never the same bundle for it.
type origin struct {
	Address string `json:"host"`
	// Domain is the one that the object belongs to, if any, and Bundle is that domain's own, if it could be read.
	Domain string `json:"domain,omitempty"`
	Bundle string `json:"bundle,omitempty"`
}

const originKey = "origin"

// recordedOrigin returns what the state says of an object's installation. That of release 0.1.0 says it only of domains.
func recordedOrigin(ctx context.Context, private privateState, object Object) origin {
	recorded := loadPrivate[origin](ctx, private, originKey)
	if domain, bundle := object.place(Domain), object.place(Bundle); domain != "" && bundle != "" {
		recorded.Domain, recorded.Bundle = domain, bundle
	}
	return recorded
}

// learn spares later blocks from asking what the server has just said about an object.
func (r *Run) learn(object Object) {
	domain, bundle := object.place(Domain), object.place(Bundle)
	if bundle == "" {
		return
	}
	if domain != "" {
		r.bundleOfDomain.set(domain, bundle)
	}
	r.domainOfBundle.set(bundle, cmp.Or(domain, object.In.ID))
}

func (r *Run) domainBundleID(ctx context.Context, domainID string) (string, error) {
	return r.bundleOfDomain.get(domainID, func() (string, error) { return r.Client.DomainBundleID(ctx, domainID) })
}

// originNow returns the origin of an object on this installation. After an error it holds what could be found out.
func (r *Run) originNow(ctx context.Context, object Object) (now origin, err error) {
	now = origin{Address: r.Client.Address(), Domain: object.place(Domain)}
	switch {
	case now.Domain != "":
		now.Bundle = object.place(Bundle)
		return now, nil
	case object.In.Kind == Domain:
		now.Domain = object.In.ID
	case object.In.Kind == Bundle && object.In.ID != "":
		now.Domain, err = r.domainOfBundle.get(object.In.ID, func() (_ string, err error) {
			b, seen := r.Client.BundleSeen(object.In.ID) // a bundle never moves to another domain
			if !seen {
				b, err = r.Bundle(ctx, object.In.ID)
			}
			if b.Type == iomete.DomainBundle {
				r.bundleOfDomain.set(b.Domain, b.ID)
			}
			return b.Domain, err
		})
	}
	if now.Domain != "" {
		now.Bundle, err = r.domainBundleID(ctx, now.Domain)
	}
	if mayPass(err) {
		now.Domain = "" // so that the next refresh asks again
	}
	return now, err
}

// compareOrigin fails with failure.OtherInstallation if this installation has a namesake of the recorded domain,
// and with failure.AddressChanged if the address has changed and no domain can tell whether that matters.
func (m *managed[M]) compareOrigin(ctx context.Context, recorded origin) error {
	address := m.run.Client.Address()
	if recorded.Bundle != "" {
		bundle, err := m.run.domainBundleID(ctx, recorded.Domain)
		mayHideNamesake := failure.Is(err, failure.Unexpected) && !m.UniqueID
		switch {
		case mayPass(err), mayHideNamesake:
			return err
		case bundle == recorded.Bundle:
			return nil
		case bundle != "":
			return failure.Errorf(failure.OtherInstallation, "the state is of a domain %q that has the bundle %q, but the domain of that id on %s "+
				"has the bundle %q, so it is another one. Nothing was written", recorded.Domain, recorded.Bundle, address, bundle).
				WithRemedy("Check host and IOMETE_HOST: they may name production where staging was meant, or the other way round.")
		}
	}
	if recorded.Address != "" && recorded.Address != address {
		return failure.Errorf(failure.AddressChanged, "it was last seen on %s, the host is now %s, "+
			"and nothing can tell whether that is the same installation", recorded.Address, address).
			WithRemedy("If it is another installation, stop, and correct host or IOMETE_HOST. If it is the same, " +
				"a new plan with a refresh can be applied, and records the new address.")
	}
	return nil
}

// lacksDomain reports whether the recorded domain is confirmed absent from this installation.
func (r *Run) lacksDomain(ctx context.Context, recorded origin) bool {
	if recorded.Bundle == "" {
		return false
	}
	_, err := r.domainBundleID(ctx, recorded.Domain)
	return failure.Is(err, failure.NotFound)
}

// refreshOrigin checks and renews the origin of an object that a refresh has just found, or found gone.
func (m *managed[M]) refreshOrigin(ctx context.Context, diags *diag.Diagnostics, private privateState, state, now Object, found bool) {
	recorded := recordedOrigin(ctx, private, state)
	if found {
		m.run.learn(now)
	}
	if found && m.UniqueID && recorded.Domain != "" { // finding it is proof enough
		recorded.Address = m.run.Client.Address()
		savePrivate(ctx, diags, private, originKey, recorded)
		return
	}
	if !found || !m.UniqueID {
		switch err := m.compareOrigin(ctx, recorded); {
		case failure.Is(err, failure.AddressChanged) && m.run.lacksDomain(ctx, recorded):
			// Nothing of the domain can be harmed here, and the plan shows that all of it is created anew.
		case failure.Is(err, failure.AddressChanged):
			warnOfAddress(diags, state, err)
		case err != nil:
			fail(diags, "read", state, err, m.adoptionAdvice(err, state))
			return
		}
	}
	if found {
		current, _ := m.run.originNow(ctx, now)
		if current.Bundle == "" && recorded.Bundle != "" { // a token that cannot see it must not erase it for the next
			current.Domain, current.Bundle = recorded.Domain, recorded.Bundle
		}
		savePrivate(ctx, diags, private, originKey, current)
	}
}

func warnOfAddress(diags *diag.Diagnostics, object Object, err error) {
	report.Warnings(diags, fmt.Errorf("this plan takes %s to be the one in the state, but %w", object.Name, err))
}

// planDestructionHere warns of a changed address, and records the new one in the plan. Terraform plans
// the destruction of a deleted block before it refreshes the object, so no refresh can have done that.
func (m *managed[M]) planDestructionHere(ctx context.Context, diags *diag.Diagnostics, private privateState, object Object) {
	recorded := recordedOrigin(ctx, private, object)
	if err := m.compareOrigin(ctx, recorded); failure.Is(err, failure.AddressChanged) {
		warnOfAddress(diags, object, err)
		recorded.Address = m.run.Client.Address()
		savePrivate(ctx, diags, private, originKey, recorded)
	} else if err != nil {
		fail(diags, "destroy", object, err, m.adoptionAdvice(err, object))
	}
}

// requireSameInstallation reports whether an object in the state may be written to, and adds an error if not.
// A refresh renews the address, so one that differs here comes from a saved plan, or from a plan without a refresh.
func (m *managed[M]) requireSameInstallation(ctx context.Context, diags *diag.Diagnostics, private privateState, verb string, object Object) bool {
	err := m.compareOrigin(ctx, recordedOrigin(ctx, private, object))
	if err != nil {
		fail(diags, verb, object, err, m.adoptionAdvice(err, object))
	}
	return err == nil
}

func (m *managed[M]) adoptionAdvice(err error, object Object) string {
	if !failure.Is(err, failure.OtherInstallation) {
		return ""
	}
	forget := fmt.Sprintf("If you do mean to manage this installation from this state, first forget the other one's object:\n\n"+
		"  terraform state rm %s.NAME", m.TypeName)
	if m.UniqueID {
		return forget + "\n\nThe next apply creates it here, or prints the block that imports it."
	}
	return forget + "\n\n" + ImportAdvice(m.TypeName, object.ID)
}
