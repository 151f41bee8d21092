package effective_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

type installation = inventory.Installation

func user(name string) access.Actor  { return access.NewActor(access.User, name) }
func group(name string) access.Actor { return access.NewActor(access.Group, name) }

func holds(assetType string, names ...string) iomete.ActorGrants {
	return iomete.ActorGrants{Permissions: access.NewPermissions(map[string][]string{assetType: names})}
}

// sales has a domain that leads own, and in which the analysts ana and bo are members, hold a grant and have a catalog.
func sales() installation {
	inst := installation{Domains: []inventory.Domain{{
		ID: "sales", Members: []access.Actor{group("analysts")}, MembersRead: true, Catalogs: []string{"orders"},
		Bundles: []inventory.Bundle{
			{
				Bundle: iomete.Bundle{ID: "own", Name: "sales", Type: iomete.DomainBundle, Owner: group("leads")},
				Held:   iomete.BundleGrants{group("analysts"): holds("DOMAIN", "CREATE_COMPUTE")},
			},
			{Bundle: iomete.Bundle{ID: "jobs", Name: "jobs", Type: iomete.ResourceBundle, Owner: user("bot")}},
		},
	}}}
	for name, members := range map[string][]string{"analysts": {"ana", "bo"}, "leads": {"lea"}} {
		inst.UpdateGroup(name, func(g *inventory.Group) { g.MembersRead = true })
		for _, member := range members {
			inst.AddGroupMember(name, member)
		}
	}
	return inst
}

func own(inst *installation) *inventory.Bundle  { return &inst.Domains[0].Bundles[0] }
func jobs(inst *installation) *inventory.Bundle { return &inst.Domains[0].Bundles[1] }

func diff(before, after installation) effective.Changes {
	return effective.Diff(effective.Snapshot{Installation: before}, effective.Snapshot{Installation: after})
}

func wantChanges(t *testing.T, changes effective.Changes, want ...string) {
	t.Helper()
	var got []string
	for c := range changes.All() {
		if !c.Certain {
			c.Direction += "?"
		}
		got = append(got, fmt.Sprintf("%s %s %s | %s | %s", c.User, c.Direction, c.What, c.On, c.Why))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
