package effective_test

import (
	"slices"
	"testing"
	"time"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

func TestSourcesOfAPerson(t *testing.T) {
	all := effective.Of(sales())
	if people := all.People(); !slices.Equal(people, []string{"ana", "bo", "bot", "lea"}) {
		t.Errorf("the people are %q", people)
	}
	for name, want := range map[string][]effective.Kind{
		"ana": {effective.Permission, effective.Membership, effective.Catalog},
		"lea": {effective.Ownership, effective.Ownership, effective.Catalog},
		"bot": {effective.Ownership},
	} {
		var got []effective.Kind
		for _, s := range all.SourcesOf(name) {
			got = append(got, s.Kind)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", name, got, want)
		}
	}
}

func TestDiff(t *testing.T) {
	for name, c := range map[string]struct {
		both, before, after func(*installation)
		want                []string
	}{
		"a grant to a group": {
			after: func(i *installation) { own(i).Held[group("analysts")] = holds("DOMAIN", "VIEW_SECRETS") },
			want: []string{
				"ana gain VIEW_SECRETS | the domain sales | through the group analysts",
				"ana loss CREATE_COMPUTE | the domain sales | revoked from the group analysts",
				"bo gain VIEW_SECRETS | the domain sales | through the group analysts",
				"bo loss CREATE_COMPUTE | the domain sales | revoked from the group analysts",
			},
		},
		"what is kept another way": {
			before: func(i *installation) { own(i).Held[user("ana")] = holds("DOMAIN", "CREATE_COMPUTE") },
			after:  func(i *installation) { own(i).Held[user("bo")] = holds("DOMAIN", "CREATE_COMPUTE") },
		},
		"an owner has every permission": {
			before: func(i *installation) { jobs(i).Held[user("bot")] = holds("COMPUTE", "VIEW") },
			after:  func(i *installation) { jobs(i).Held[user("lea")] = holds("COMPUTE", "VIEW") },
		},
		"joining a group": {
			both: func(i *installation) {
				i.UpdateGroup("analysts", func(g *inventory.Group) { g.AdminRoles = []string{"IAM_MANAGER"} })
			},
			after: func(i *installation) { i.AddGroupMember("analysts", "cy") },
			want: []string{
				"cy gain IAM_MANAGER | the installation | through the group analysts",
				"cy gain CREATE_COMPUTE | the domain sales | through the group analysts",
				"cy gain membership | the domain sales | through the group analysts",
				"cy gain orders | the domain sales | through the group analysts",
			},
		},
		"a domain passes on, but one bundle stays with its owner": {
			after: func(i *installation) { own(i).Owner = user("bot") },
			want: []string{
				"bot gain ownership | the domain sales | named as the owner",
				"bot gain orders | the domain sales | as the owner of the domain",
				"lea loss ownership | the domain sales | the domain passes to the user bot",
				"lea loss orders | the domain sales | the domain passes to the user bot",
			},
		},
		"a bundle goes": {
			after: func(i *installation) { i.Domains[0].Bundles = i.Domains[0].Bundles[:1] },
			want: []string{
				"bot loss ownership | the bundle jobs of the domain sales | the bundle is deleted",
				"lea loss ownership | the bundle jobs of the domain sales | the bundle is deleted",
			},
		},
		"a user is deleted": {
			after: func(i *installation) { i.MarkMissing(user("bot")) },
			want:  []string{"bot loss ownership | the bundle jobs of the domain sales | the user is deleted"},
		},
		"a grant that the server hides": {
			before: func(i *installation) { jobs(i).Held[user("ana")] = holds("COMPUTE", "VIEW") },
			after:  func(i *installation) { jobs(i).Held[user("ana")] = iomete.ActorGrants{Hidden: true} },
			want: []string{
				"ana loss? VIEW | COMPUTE in the bundle jobs of the domain sales | revoked from the user, unless that is in a part that could not be read",
			},
		},
		"members that were not read": {
			before: func(i *installation) { i.Domains[0].Members, i.Domains[0].MembersRead = nil, false },
		},
	} {
		t.Run(name, func(t *testing.T) {
			side := func(edits ...func(*installation)) installation {
				inst := sales().Clone()
				for _, edit := range edits {
					if edit != nil {
						edit(&inst)
					}
				}
				return inst
			}
			wantChanges(t, diff(side(c.both, c.before), side(c.both, c.after)), c.want...)
		})
	}
}

func TestDiffOfData(t *testing.T) {
	everything := datapolicy.Selection{Names: []string{"*"}}
	before := sales()
	before.DataPolicies = []datapolicy.Policy{{
		ID: "1", Name: "orders", Enabled: true, Validity: datapolicy.Validity{End: "2027-01-01 00:00:00", TimeZone: "UTC"},
		Resources: []datapolicy.Resource{{Databases: datapolicy.Selection{Names: []string{"orders.*"}}, Tables: everything, Columns: everything}},
		Allow:     []datapolicy.Rule{{Groups: []string{"readers"}, Accesses: []string{"SELECT"}}},
	}}
	before.UpdateGroup("readers", func(g *inventory.Group) { g.MembersRead = true })
	after := before.Clone()
	after.AddGroupMember("readers", "ana")
	wantChanges(t, diff(before, after), "ana gain SELECT | orders.* | through the group readers, by the policy orders")

	later := time.Date(2027, 2, 1, 0, 0, 0, 0, time.UTC)
	wantChanges(t, effective.Diff(effective.Snapshot{Installation: after}, effective.Snapshot{Installation: after, At: later}),
		"ana loss SELECT | orders.* | the policy orders ended at 2027-01-01 00:00:00 UTC")
}
