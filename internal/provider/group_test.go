package provider_test

import (
	"net/http"
	"regexp"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const aGroup = "iomete_group.it"

// printedDescription returns the argument that a message told the user to write.
func printedDescription(t *testing.T, out tftest.Output) string {
	t.Helper()
	printed := regexp.MustCompile(`\n  (description = ".*")\n`).FindStringSubmatch(out.Text)
	if printed == nil {
		t.Fatalf("no description in:\n%s", out.Text)
	}
	return printed[1]
}

func TestGroupDescriptionThatTheServerShowsCannotChange(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.apply(groupBlock("crew", `description = "First"`))
	s.planFails(groupBlock("crew", `description = "Second"`)).Has("Error: A group cannot be changed", `description = "First"`)
	s.planFails(groupBlock("crew")).Has("Error: A group cannot be changed")

	s.SetGroup(mock.GroupInfo{Name: "crew", Description: `By "hand": ${x}`}, "ana")
	kept := printedDescription(t, s.planFails(groupBlock("crew", `description = "First"`)))
	s.apply(groupBlock("crew", kept)).Has("0 added, 0 changed, 0 destroyed")
	s.wrote()
}

func TestGroupDescriptionThatTheServerHidesChangesInTheStateOnly(t *testing.T) {
	s := newTeamSite(t, mock.Options{NoGroupDescription: true})
	s.apply(groupBlock("crew", `description = "First"`))
	s.apply(groupBlock("crew", `description = "Second"`)).Has("Warning: A group cannot be changed", "0 added, 1 changed, 0 destroyed")
	s.wrote()
	s.stateHas(aGroup, "description", `"Second"`)
}

func TestGroupThatIsRevivedWithItsOldDescriptionIsInTheState(t *testing.T) {
	s := newTeamSite(t, mock.Options{IdentitySoftDelete: true})
	s.SetGroup(mock.GroupInfo{Name: "crew", Description: "Old"})
	s.DeleteGroup("crew")
	kept := printedDescription(t, s.applyFails(groupBlock("crew", `description = "New"`)).Has("terraform untaint"))
	s.stateHas(aGroup, "description", `"Old"`)
	s.Run("untaint", aGroup)
	s.apply(groupBlock("crew", kept)).Has("0 added, 0 changed, 0 destroyed")
}

func TestDestroyingOrRenamingAGroupWithMembersWarns(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	others := "resource \"iomete_group\" \"others\" {\n for_each = toset([\"a\", \"b\", \"empty\"])\n name = each.key\n}"
	s.apply(groupBlock("crew"), others)
	s.AddGroupMember("crew", "ana")
	s.AddGroupMember("a", "bo")
	s.AddGroupMember("b", "lead")
	s.apply(groupBlock("squad")).Has("Warning: The group has members",
		`"crew" ends the membership of user "ana"`, `"a" ends the membership of user "bo"`, `"b" ends the membership of user "lead"`).
		Lacks(`"empty" ends`)
	tftest.Equal(t, "the groups", s.Groups(), []string{team.ID, leads.ID, newcomers, "squad"})
}

func TestWritingToASyncedGroupWarns(t *testing.T) {
	const warning = "Warning: The group comes from a directory"
	s := newTeamSite(t, mock.Options{})
	s.SetGroup(mock.GroupInfo{Name: "staff", Origin: mock.OriginLDAP}, "lead")
	s.SetGroup(mock.GroupInfo{Name: "guests", Origin: mock.OriginIDP})
	config := []string{groupMemberBlock("staff", "bo"), groupBlock("guests"), importBlock(aGroup, "guests")}
	s.apply(config...).Has(warning, `"staff" is synced`).Lacks(`"guests" is synced`)
	s.PlanIsEmpty().Lacks("Warning")
	s.apply().Has(warning, `"staff" is synced`, `"guests" is synced`)
	tftest.Equal(t, "the members", s.GroupMembers("staff"), []string{"lead"})
}

func TestGroupMemberLeavesTheOthersAloneAndIgnoresCase(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.apply(groupMemberBlock(team.ID, "Bo"))
	tftest.Equal(t, "the members", s.GroupMembers(team.ID), []string{"ana", "bo"})
	s.plan(groupMemberBlock(team.ID, "BO")).Has("No changes")
	s.apply(groupMemberBlock(team.ID, "lead")).Has("1 added, 0 changed, 1 destroyed")
	tftest.Equal(t, "the members", s.GroupMembers(team.ID), []string{"ana", "lead"})
}

func TestAdditionThatReplacesAGroupsMembersNamesThem(t *testing.T) {
	s := newTeamSite(t, mock.Options{GroupPostReplaces: true})
	s.AddGroupMember(team.ID, "lead")
	s.applyFails(groupMemberBlock(team.ID, "bo")).Has("Other members disappeared", `user "ana"`, `user "lead"`, `the members of the group`)
	s.stateHas("iomete_group_member.it", "id", `"Data Team/bo"`)
}

func TestGroupMemberOfAMissingUserOrGroup(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.applyFails(groupMemberBlock(team.ID, "nobody")).Has(`IOMETE has no user "nobody"`, `there is no user "nobody"`)
	s.applyFails(groupMemberBlock("data team", "bo")).Has(`there is one spelled "Data Team"`, `there is no group "data team"`)
	s.stateIsEmpty()

	// A replacement would end the present membership first.
	s.apply(groupMemberBlock(team.ID, "bo"))
	s.applyFails(groupMemberBlock("Data Taem", "bo")).Has(`"Data Taem"`)
	s.applyFails(groupMemberBlock(team.ID, "boo")).Has(`"boo"`)
	tftest.Equal(t, "the members", s.GroupMembers(team.ID), []string{"ana", "bo"})
}

func TestListFromBeforeAGroupsCreationNeverConfirmsItGone(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "^GET .*/groups/crew/users", Status: http.StatusNotFound})
	s.applyFails(groupBlock("crew"), block("resource", "group_member", "group = iomete_group.it.name", `username = "ana"`)).
		Has(`the group "crew" is listed, but`)
}
