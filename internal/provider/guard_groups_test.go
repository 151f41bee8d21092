package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const onCallGroup = `resource "iomete_group" "it" { name = "On Call" }`

func TestDestroyingAGroupThatBlocksNameAsText(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	onCall := mock.Group("On Call")
	naming := joinLines(bundle("jobs", onCall), grant(onCall, list), block("resource", "data_access_policy", `name = "orders"`,
		`resources = [{ databases = ["sales.orders"] }]`, `deny = [{ groups = ["On Call"], accesses = ["SELECT"] }]`))
	s.apply(onCallGroup)
	s.apply(onCallGroup, naming)
	each := func(level string) (summaries []string) {
		for _, name := range []string{`the bundle "jobs"`, `the grant to group "On Call"`, `the data access policy "orders"`} {
			summaries = append(summaries, level+": A destroyed group is still named: "+name)
		}
		return summaries
	}
	renamed := strings.Replace(onCallGroup, "On Call", "Duty", 1)
	s.plan(naming).Has(each("Warning")...)
	s.plan(renamed, naming).Has(each("Warning")...)

	s.as(mock.Admin, "require_existing_actors = true")
	s.applyFails(renamed, naming).Has(each("Error")...).Has("iomete_group.NAME.name")
	s.wrote()
	s.apply(renamed, strings.ReplaceAll(naming, `"On Call"`, "iomete_group.it.name")).Lacks("still named")
	s.holds(grants{mock.Group("Duty"): listSecrets})
	tftest.Equal(t, "who is denied", dataPolicyNamed(s.Server, "orders").Deny[0].Groups, []string{"Duty"})
}

func TestChangedGroupDescriptionNamesAWayOut(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	described := func(text string) []string {
		return []string{block("resource", "group", `name = "On Call"`, fmt.Sprintf("description = %q", text))}
	}
	s.apply(described("Old")...)
	s.do(1, described("New"), "apply", "-auto-approve", "-replace=iomete_group.it").Has(`run "terraform taint" on it`)
	s.Run("taint", "iomete_group.it")
	s.apply(described("New")...)
	g, _ := s.GroupInfo("On Call")
	tftest.Equal(t, "the description", g.Description, "New")

	s.do(1, described("Newer"), "destroy", "-auto-approve").Has("terraform destroy -refresh=false")
	s.Run("destroy", "-auto-approve", "-refresh=false")
	_, exists := s.GroupInfo("On Call")
	tftest.Equal(t, "whether it exists", exists, false)
}

// An alias is a process of its own, which only the installed provider gives.
func TestGroupAndDomainThatAnotherAliasCreates(t *testing.T) {
	s := newInstalledSite(t)
	s.as(mock.Admin, "require_existing_actors = true")
	s.Write("alias.tf", fmt.Sprintf("provider \"iomete\" {\n alias = \"admin\"\n host = %q\n token = %q\n}", s.url, mock.Token(mock.Admin)))
	s.apply(member(ana))
	config := []string{
		block("resource", "group", "provider = iomete.admin", `name = "On Call"`),
		domain(leads, "provider = iomete.admin"),
		strings.Replace(grant(mock.Group("x"), list), `"x"`, "iomete_group.it.name", 1),
		strings.Replace(member(ana), inSales, "domain_id = iomete_domain.it.id", 1),
	}
	out := s.applyFails(config...).Has("No such user or group", `there is no domain "ops"`)
	tftest.Equal(t, "the messages that name -target", strings.Count(out.Text, "-target"), 2)
	s.wrote()
	s.Run("apply", "-auto-approve", "-target=iomete_group.it", "-target=iomete_domain.it")
	s.apply(config...)
	s.holds(grants{mock.Group("On Call"): listSecrets})
	tftest.Equal(t, "the members", s.Members("ops"), []mock.Actor{ana})
}
