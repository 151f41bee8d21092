package doctor

import (
	"context"
	"fmt"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

// The provider stops at the first way of writing that works, and remembers it. So the
// questions are asked one request at a time, each from a known grant and with a read-back.

// trial is one write, and what the caller held after it.
type trial struct {
	reply rest.Observation
	held  iomete.ActorGrants
	// conclusive is false if a fault, or a lack of rights, hid the answer.
	conclusive bool
}

func (t trial) left(p access.Permissions) bool { return t.conclusive && t.held.Permissions.Equal(p) }

func (s *scratch) try(ctx context.Context, from access.Permissions, write func() rest.Observation) trial {
	if s.reset(ctx, from) != nil {
		return trial{}
	}
	reply := write()
	held, err := s.ownGrants(ctx)
	return trial{reply: reply, held: held, conclusive: err == nil && !held.Hidden && (worked(reply) || isRefusal(reply))}
}

type postFunc func(context.Context, string, access.Actor, access.Permissions) rest.Observation

func (s *scratch) tryPost(ctx context.Context, post postFunc, from, rows access.Permissions) trial {
	return s.try(ctx, from, func() rest.Observation { return post(ctx, s.bundle.ID, s.bundle.Owner, rows) })
}

func (s *scratch) tryPut(ctx context.Context, from access.Permissions, asset string, names []string) trial {
	return s.try(ctx, from, func() rest.Observation {
		return s.client.Probe().PutGrant(ctx, s.bundle.ID, s.bundle.Owner, asset, names)
	})
}

func (s *scratch) askByWriting(ctx context.Context) {
	if post := s.askPostBody(ctx); post != nil {
		s.settle(duplicatePost, s.askDuplicatePost(ctx, post))
	}
	s.askAboutPut(ctx)
	s.settle(updateBody, s.askUpdateBody(ctx))
	if s.answers[paging] == "" && s.reset(ctx, oneAssetType) == nil {
		s.askAboutMembers(ctx, s.bundle.ID)
	}
	_ = s.reset(ctx, nil) // an archived bundle should keep no grant, and "revoke" has reported if that fails
}

// askPostBody returns a way of posting that works, or nil.
func (s *scratch) askPostBody(ctx context.Context) postFunc {
	probe := s.client.Probe()
	withMap := s.tryPost(ctx, probe.PostMapBody, nil, oneAssetType)
	documented := s.tryPost(ctx, probe.PostDocumentedBody, nil, oneAssetType)
	switch {
	case withMap.left(oneAssetType) && documented.left(oneAssetType):
		s.settle(postBody, "both")
		return probe.PostMapBody
	case withMap.left(oneAssetType) && documented.left(nil):
		s.settle(postBody, fmt.Sprintf("map only (the other: %d)", documented.reply.Status))
		return probe.PostMapBody
	case withMap.left(nil) && documented.left(oneAssetType):
		s.settle(postBody, fmt.Sprintf("documented only (the other: %d)", withMap.reply.Status))
		return probe.PostDocumentedBody
	case withMap.left(nil) && documented.left(nil):
		s.settle(postBody, fmt.Sprintf("neither (%d and %d)", withMap.reply.Status, documented.reply.Status))
	}
	return nil
}

func (s *scratch) askDuplicatePost(ctx context.Context, post postFunc) string {
	sameRow := s.tryPost(ctx, post, oneAssetType, oneAssetType)
	sameActor := s.tryPost(ctx, post, oneAssetType, access.Permissions{sparkJob: view})
	switch {
	case !sameRow.conclusive || !sameActor.conclusive:
		return ""
	case worked(sameRow.reply):
		return "is accepted"
	case sameActor.left(twoAssetTypes):
		return fmt.Sprintf("the same row (%d)", sameRow.reply.Status)
	case isRefusal(sameActor.reply):
		return fmt.Sprintf("the same actor (%d)", sameActor.reply.Status)
	}
	return ""
}

func (s *scratch) askAboutPut(ctx context.Context) {
	switch put := s.tryPut(ctx, twoAssetTypes, compute, viewAndUpdate); {
	case put.left(access.Permissions{compute: viewAndUpdate, sparkJob: view}):
		s.settle(grantPut, "replaces one asset type")
	case put.left(access.Permissions{compute: viewAndUpdate}):
		s.settle(grantPut, "replaces all that the actor holds")
	case put.left(twoAssetTypes):
		// Where no PUT works, the refusal of a special one would say nothing.
		s.settle(grantPut, fmt.Sprintf("changes nothing (%d)", put.reply.Status))
		return
	default:
		return
	}

	if put := s.tryPut(ctx, oneAssetType, sparkJob, view); put.conclusive && len(put.held.Permissions[sparkJob]) > 0 {
		s.settle(putWithoutRow, "creates the row")
	} else if put.left(oneAssetType) {
		s.settle(putWithoutRow, fmt.Sprintf("changes nothing (%d)", put.reply.Status))
	}

	switch put := s.tryPut(ctx, oneAssetType, compute, nil); {
	case put.left(nil) && put.held.HasRows:
		s.settle(emptyPut, "keeps an empty row")
	case put.left(nil):
		s.settle(emptyPut, "drops the row")
	case put.left(oneAssetType):
		s.settle(emptyPut, fmt.Sprintf("changes nothing (%d)", put.reply.Status))
	}
}

func (s *scratch) askUpdateBody(ctx context.Context) string {
	want := s.bundle
	want.Description = "Updated again by terraform-provider-iomete doctor. It is safe to archive."
	reply := s.client.Probe().PutBundleChanges(ctx, want)
	if got, err := s.client.Bundle(ctx, want.ID, want.Domain); err == nil && got.Description == want.Description {
		return "takes only what can change"
	}
	if fullBodyWorked := len(s.traffic.successes("PUT /api/v1/bundles/{bundle}")) > 0; fullBodyWorked && isRefusal(reply) {
		return "needs the creation's fields"
	}
	return ""
}
