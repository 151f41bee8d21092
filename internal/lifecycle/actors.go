package lifecycle

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/plancheck"
)

// checkActors reports the users and groups that a block newly names, if they neither exist nor are created by this plan.
func (r *Run) checkActors(ctx context.Context, diags *diag.Diagnostics, before, after plancheck.Object, replacing bool) {
	newcomers := slices.DeleteFunc(access.Actors(after.Actors), func(a access.Actor) bool {
		_, named := before.Actors[a]
		return named || a.ID == "" || a.Type == access.Group && r.index.Creates(plancheck.Group.Named(a.ID))
	})
	missing, err := r.missingActors(ctx, newcomers)
	if err != nil {
		fail(diags, "check the names in", after, err, "require_existing_actors is on, so a name that cannot be checked is not accepted.")
		return
	}
	missing = slices.DeleteFunc(missing, func(a access.Actor) bool {
		return a.Type == access.Group && r.Creates(ctx, plancheck.Group.Named(a.ID))
	})
	if len(missing) == 0 {
		return
	}
	var lines []string
	for _, a := range missing {
		lines = append(lines, fmt.Sprintf("IOMETE has no %s. %s", a, r.hintFor(ctx, a)))
	}
	// Terraform shows only the first warning of each summary, so the names are in it.
	at, summary := after.Actors[missing[0]], fmt.Sprintf("%s: %s", failure.UnknownActor, access.Name(missing))
	detail := strings.Join(lines, "\n") + "\n\n"
	referToIt := ""
	if slices.ContainsFunc(missing, func(a access.Actor) bool { return a.Type == access.Group }) {
		referToIt = " If this configuration creates the group, refer to that resource's name, so that it is planned first. " + otherAlias
	}
	switch {
	case r.RequireExistingActors:
		diags.AddAttributeError(at, summary, detail+"This is an error because require_existing_actors is on."+referToIt)
	case after.NeedsActors && replacing:
		diags.AddAttributeError(at, summary, detail+"The apply would destroy the present object first, and then fail."+referToIt)
	case after.NeedsActors:
		diags.AddAttributeWarning(at, summary, detail+"The apply will fail unless the name exists by then.")
	default:
		diags.AddAttributeWarning(at, summary, detail+"Whoever gets such a name later may get this access.")
	}
}

// missingActors fails only where an answer is required. For a mere warning, failing to find out blocks nothing.
func (r *Run) missingActors(ctx context.Context, actors []access.Actor) ([]access.Actor, error) {
	if r.RequireExistingActors {
		return r.Client.MissingActors(ctx, actors)
	}
	return r.Client.MissingActorsIfCheap(ctx, actors), nil
}

// hintFor says what was probably meant by a name that does not exist.
func (r *Run) hintFor(ctx context.Context, a access.Actor) string {
	if trimmed := strings.TrimSpace(a.ID); trimmed != a.ID {
		return fmt.Sprintf("The name has a space at its start or end. Without it, it is %.255q.", trimmed)
	}
	var groups []string
	all, _ := r.Client.AllGroups(ctx) // without it the hint is only less specific
	for _, g := range all {
		groups = append(groups, g.Name)
	}
	if i := slices.IndexFunc(groups, func(name string) bool { return strings.EqualFold(name, a.ID) }); i >= 0 && a.Type == access.User {
		return fmt.Sprintf("There is a group %q. If you mean that, give it as a GROUP.", groups[i])
	} else if i >= 0 && groups[i] != a.ID {
		return fmt.Sprintf("Group names are exact, and there is one spelled %q.", groups[i])
	}
	if a.Type == access.User && strings.Contains(a.ID, "@") {
		return "That looks like an e-mail address. Give the username."
	} else if a.Type == access.User {
		return "Check the spelling of the username."
	}
	if isUser, _ := r.Client.ActorExists(ctx, access.NewActor(access.User, a.ID)); isUser {
		return "There is a user of that name. If you mean that, give it as a USER."
	}
	if near := access.NearMiss(a.ID, groups); near != "" {
		return fmt.Sprintf("Did you mean %q?", near)
	}
	return "Check the spelling: group names are exact."
}
