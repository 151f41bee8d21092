package provider_test

import (
	"net/http"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestPlanSaysWhatAPolicyWillNotDo(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.AddGroupMember(newcomers, "ana")
	access := func(name string, arguments ...string) string {
		return namedPolicy("data_access_policy", name, arguments...)
	}
	filter := func(name, group string) string {
		return namedPolicy("row_filter_policy", name, onCardRows, rulesInOrder(`{ groups = ["`+group+`"], filter = "`+name+` = 1" }`))
	}
	s.AddPolicy(cardsPolicy(mock.MaskPolicy, mock.PolicyItem{Groups: []string{"public"}, Mask: "MASK"}))
	out := s.apply(
		access("sound_one", onOrders, allowAna),
		access("all-but", `resources = [{ databases = ["lake.hr"], exclude_databases = true }]`, allowAna),
		access("insert", butCardNumber, `allow = [{ users = ["ana"], accesses = ["SELECT", "INSERT"] }]`),
		access("placeholder", onOrders, `deny = [{ users = ["{user}"], accesses = ["ALL"] }]`),
		access("catalog", `resources = [{ databases = ["archve.*"] }]`, allowAna),
		access("exceptions", onOrders, `deny_exceptions = [{ users = ["ana"], accesses = ["ALL"] }]`),
		access("nothing", `resources = [{ databases = ["*.*"], exclude_databases = true }]`, allowAna),
		access("zone", onOrders, `validity = { end = "2099-01-01 00:00:00", time_zone = "posix/Europe/Berlin" }`),
		namedPolicy("data_mask_policy", "second", onCards, rulesInOrder(hashForAll)),
		filter("a", team.ID), filter("b", newcomers),
	)
	plan, _, _ := strings.Cut(out.Text, "Apply complete")
	tftest.Text(t, plan).Has(
		`A policy opens other catalogs: "all-but"`, `databases = ["lake.*"]`,
		`An access is neither allowed nor denied: "insert"`,
		`matches nothing: "placeholder"`, `Did you mean "{USER}"?`, `matches nothing: "catalog"`, `Did you mean "archive"?`,
		`matches nothing: "exceptions"`, `matches nothing: "nothing"`, `Time zone taken for GMT: "zone"`,
		`Only one of two policies applies: "second"`, "are both on lake.orders.cards, have the same priority, and differ for the user ana",
	).Lacks(`: "sound_one"`)
	tftest.Equal(t, "the number of access policies", len(s.Policies()), 8)
	s.PlanIsEmpty().Lacks("Warning")
}

func TestAllowUnderTheShippedPolicyRestrictsNobody(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.AddSample()
	hr := namedPolicy("data_access_policy", "hr", `resources = [{ databases = ["spark_catalog.hr"] }]`, allowAna)
	imported := pasted(t, s.plan(hr).Has(`A policy restricts nobody: "hr"`, `"default-access" already gives everyone SELECT on spark_catalog.hr`))

	narrowed := block("resource", "data_access_policy", `name = "default-access"`, `resources = [{ databases = ["spark_catalog.default"] }]`,
		`allow = [{ users = ["{USER}"], groups = ["public"], accesses = ["ALL"] }]`)
	// Without an order between the two blocks, whether the needless warning is spared is a matter of timing.
	hr = strings.Replace(hr, "{\n", "{\ndepends_on = ["+aDataPolicy+"]\n", 1)
	s.apply(hr, narrowed, imported).Has("1 imported, 1 added, 1 changed").Lacks("Warning")
	tftest.Equal(t, "what everyone has", s.Policies()[0].Resources[0].Databases, []string{"spark_catalog.default"})
}

func TestTheSharedCatalogNeedNotBeListed(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: `settings/catalogs(\?|$)`, Status: http.StatusOK, Body: `[{"name":"lake"}]`})
	on := func(name, database string) string {
		return namedPolicy("data_access_policy", name, `resources = [{ databases = ["`+database+`"] }]`, allowAna)
	}
	s.plan(on("sound", "spark_catalog.hr"), on("misspelt", "spark_catalgo.hr")).Has(`Did you mean "spark_catalog"?`).Lacks(`: "sound"`)
}
