package provider_test

import (
	"fmt"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func member(a mock.Actor) string {
	return block("resource", "domain_member", inSales, actorArguments(a))
}

func members(from, to int) string {
	return block("resource", "domain_member", `domain_id = "sales"`, `actor_type = "USER"`, "actor_id = each.key",
		fmt.Sprintf(`for_each = toset([for i in range(%d, %d) : "u${i}"])`, from, to))
}

func TestMembersComeAndGoTogether(t *testing.T) {
	s := newSite(t, mock.Options{Paging: mock.PagedWithoutTotal})
	s.AddMember("sales", team)
	s.apply(members(10, 40))
	s.apply(members(25, 55)).Has("15 added, 0 changed, 15 destroyed")
	want := []mock.Actor{team}
	for i := 25; i < 55; i++ {
		want = append(want, mock.User(fmt.Sprint("u", i)))
	}
	tftest.Equal(t, "the members", s.Members("sales"), want)

	s.plan(members(25, 55)).Has("No changes")
	s.requested(".", 6+1) // two pages and the empty one, read twice for want of a total; and the domain
}

func TestMemberThatDisplacesOthersIsAnError(t *testing.T) {
	s := newSite(t, mock.Options{MemberPostReplaces: true})
	s.AddMember("sales", bo)
	s.applyFails(member(ana)).Has("Other members disappeared", `user "bo"`)
	s.stateHas("iomete_domain_member.it", "id", `"sales/USER/ana"`)
}

func TestExistingMemberIsNotAdopted(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddMember("sales", ana)
	shouted := member(mock.User("ANA"))
	out := s.applyFails(shouted)
	s.wrote()
	s.apply(shouted, pasted(t, out)).Has("1 imported, 0 added, 0 changed, 0 destroyed")

	s.RemoveMember("sales", ana)
	s.apply(shouted).Has("1 added")
	tftest.Equal(t, "the members", s.Members("sales"), []mock.Actor{ana})
}

func TestDisplacedMemberOfTheSameRunIsNoticed(t *testing.T) {
	s := newSite(t, mock.Options{MemberPostReplaces: true, Latency: 50 * time.Millisecond})
	s.Inject(mock.Fault{Match: "^POST", Times: 1, Status: 503})
	s.applyFails(members(0, 2)) // with one of two messages, as the writes happen to interleave
	tftest.Equal(t, "the members", len(s.Members("sales")), 1)
}
