package provider_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// The configurations below spread 12 objects over 2 domains, or over their 6 resource bundles.
var plannedDomains = []string{"north", "south"}

const eachOfTwelve = "count = 12"

// addPlannedDomains adds the domains and their bundles, and names them in locals.
func (s *site) addPlannedDomains() {
	var own, others []string
	for _, id := range plannedDomains {
		own = append(own, s.AddDomain(mock.Domain{ID: id}, leads))
		for i := range 3 {
			others = append(others, s.AddBundle(id, fmt.Sprint("b", i), leads))
		}
	}
	tuple := func(values []string) string { return `["` + strings.Join(values, `", "`) + `"]` }
	s.Write("domains.tf", fmt.Sprintf("locals {\n domains = %s\n own = %s\n others = %s\n}", tuple(plannedDomains), tuple(own), tuple(others)))
	s.addUsers(12)
}

func twelveGrants(bundleID, permissions string) string {
	return block("resource", "bundle_permission", eachOfTwelve, "bundle_id = "+bundleID, `actor_type = "USER"`, `actor_id = "u${count.index}"`, "permissions = "+permissions)
}

var (
	twoDomains    = block("resource", "domain", "count = 2", `id = "d${count.index}"`, ownedBy(leads))
	twelveBundles = block("resource", "bundle", eachOfTwelve, "domain_id = element(local.domains, count.index)", `name = "u${count.index}"`, ownedBy(leads))
)

const viewCompute = `{ COMPUTE = ["VIEW"] }`

var unchangedPlans = map[string]struct {
	config string
	// released is how many requests release 0.1.0 made in an unchanged plan of the configuration, against this mock.
	released int
	// unknownBundles are resource bundles that no block reads. A state of that release lacks their domains, so each costs a request until an apply.
	unknownBundles int
}{
	"domains": {released: 5, config: twoDomains},
	"members": {released: 4, config: block("resource", "domain_member", eachOfTwelve,
		"domain_id = element(local.domains, count.index)", `actor_type = "USER"`, `actor_id = "u${count.index}"`)},
	"bundles":  {released: 12, config: twelveBundles},
	"policies": {released: 16, config: block("resource", "bundle_policy", "count = 2", "bundle_id = local.own[count.index]", manyUsers(6, list))},
	"grants":   {released: 13, config: twelveGrants("element(local.own, count.index)", list)},

	"grants on managed domains": {released: 18, config: twoDomains + "\n" + twelveGrants("iomete_domain.it[count.index % 2].bundle_id", list)},
	"grants on managed bundles": {released: 25, config: twelveBundles + "\n" + twelveGrants("iomete_bundle.it[count.index].id", viewCompute)},
	"grants on domains that are looked up": {released: 16, config: twelveGrants("data.iomete_bundle.it[count.index % 2].id", list) + "\n" +
		block("data", "bundle", "count = 2", "domain_id = local.domains[count.index]")},
	"grants on bundles that are looked up": {released: 17, config: twelveGrants("data.iomete_bundle.it[count.index % 6].id", viewCompute) + "\n" +
		block("data", "bundle", "count = 6", "domain_id = local.domains[count.index % 2]", `name = "b${count.index % 3}"`)},
	"grants on bundles given by id": {released: 13, unknownBundles: 6, config: twelveGrants("element(local.others, count.index)", viewCompute)},
}

// asReleased takes out of the state what release 0.1.0 did not record.
func (s *site) asReleased() {
	added := regexp.MustCompile(`"installation": ?"[^"]*",|,\s*"installation": ?"[^"]*"|,\s*"private": ?"[^"]*"`)
	s.Write("terraform.tfstate", added.ReplaceAllString(s.Read("terraform.tfstate"), ""))
	tftest.Text(s.t, s.Read("terraform.tfstate")).Lacks(`"installation"`, `"private": "`, `"private":"`)
}

func TestUnchangedPlanCostsAtMostOneRequestMoreForEachDomain(t *testing.T) {
	t.Parallel()
	for name, c := range unchangedPlans {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.addPlannedDomains()
			s.apply(c.config)
			limit := c.released + len(plannedDomains)
			s.plan(c.config).Has("No changes")
			s.requestedAtMost(limit)

			s.asReleased()
			s.apply(c.config).Has("No changes")
			s.requestedAtMost(limit + c.unknownBundles)
			if c.unknownBundles > 0 {
				s.plan(c.config)
				s.requestedAtMost(limit)
			}
		})
	}
}
