package provider_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// These are the tests that "make testacc-live" runs. Each uses up one domain id.

func (g *target) config(domainArguments string, blocks ...string) string {
	return tftest.Header + block("resource", "domain", fmt.Sprintf("id = %q", g.domain), domainArguments) + "\n" + strings.Join(blocks, "\n")
}

func (g *target) unprotected(blocks ...string) string {
	return g.config("deletion_protection = false\n"+ownedBy(g.me), blocks...)
}

func actorArguments(a mock.Actor) string {
	return fmt.Sprintf("actor_type = %q\nactor_id = %q", a.Type, a.ID)
}

func inPlace(addresses ...string) (checks resource.ConfigPlanChecks) {
	for _, address := range addresses {
		checks.PreApply = append(checks.PreApply, plancheck.ExpectResourceAction(address, plancheck.ResourceActionUpdate))
	}
	return checks
}

func TestLifeCycleOfADomain(t *testing.T) {
	g := newTarget(t)
	const it = "iomete_domain.it"
	details := `name = "Test"` + "\n" + `description = "Made by a test"` + "\n" + `color_hex = "#2F6FEB"` + "\n"
	g.test(slices.Concat([]resource.TestStep{{
		Config: g.config(ownedBy(g.me), block("data", "bundle", "domain_id = iomete_domain.it.id")),
		Check: resource.ComposeTestCheckFunc(
			g.holds(&contents{Name: g.domain, Owner: g.me}),
			resource.TestCheckResourceAttr(it, "name", g.domain),
			resource.TestCheckResourceAttrPair(it, "bundle_id", "data.iomete_bundle.it", "id"),
		),
	}, {
		Config: g.config(details + ownedBy(g.me)), ConfigPlanChecks: inPlace(it),
		Check: resource.ComposeTestCheckFunc(
			g.holds(&contents{Name: "Test", Description: "Made by a test", Color: "#2F6FEB", Owner: g.me}),
			resource.TestCheckResourceAttr(it, "description", "Made by a test"),
		),
	}}, g.imports(it), []resource.TestStep{{
		Config: g.config(details + ownedBy(g.me)), Destroy: true, ExpectError: regexp.MustCompile("Domain is protected from deletion"),
	}, {
		Config: g.config("deletion_protection = false\n" + ownedBy(g.user)), ConfigPlanChecks: inPlace(it),
		Check: resource.ComposeTestCheckFunc(
			g.holds(&contents{Name: g.domain, Owner: g.user}),
			resource.TestCheckResourceAttr(it, "owner.id", g.user.ID),
		),
	}})...)
}

func TestLifeCycleOfAMemberAndItsGrant(t *testing.T) {
	g := newTarget(t)
	config := func(a mock.Actor, permissions string) string {
		return g.unprotected(
			block("resource", "domain_member", "domain_id = iomete_domain.it.id", actorArguments(a)),
			block("resource", "bundle_permission", "bundle_id = iomete_domain.it.bundle_id", actorArguments(a), "permissions = "+permissions),
		)
	}
	holds := func(a mock.Actor, names ...string) resource.TestCheckFunc {
		return resource.ComposeTestCheckFunc(
			g.holds(&contents{Name: g.domain, Owner: g.me, Members: []mock.Actor{a}, Grants: grants{a: {"DOMAIN": names}}}),
			resource.TestCheckResourceAttr(aGrant, "permissions.DOMAIN.#", fmt.Sprint(len(names))),
			resource.TestCheckResourceAttr("iomete_domain_member.it", "id", g.domain+"/"+a.Type+"/"+a.ID),
		)
	}
	g.test(slices.Concat([]resource.TestStep{
		{Config: config(g.user, list), Check: holds(g.user, "LIST_SECRETS")},
		{Config: config(g.user, listView), Check: holds(g.user, "LIST_SECRETS", "VIEW_SECRETS"), ConfigPlanChecks: inPlace(aGrant)},
	}, g.imports(aGrant, "iomete_domain_member.it"), []resource.TestStep{
		{Config: config(g.group, list), Check: holds(g.group, "LIST_SECRETS")},
		{Config: g.unprotected(), Check: g.holds(&contents{Name: g.domain, Owner: g.me})},
	})...)
}

func TestLifeCycleOfABundleAndItsPolicy(t *testing.T) {
	g := newTarget(t)
	const bundle, policy = "iomete_bundle.it", "iomete_bundle_policy.it"
	config := func(description string, entries ...string) string {
		return g.unprotected(
			block("resource", "bundle", "domain_id = iomete_domain.it.id", `name = "jobs"`, fmt.Sprintf("description = %q", description), ownedBy(g.me)),
			block("resource", "bundle_policy", append(entries, "bundle_id = iomete_bundle.it.id")...),
		)
	}
	holds := func(description string, want grants) resource.TestCheckFunc {
		return resource.ComposeTestCheckFunc(
			g.holds(&contents{Name: g.domain, Owner: g.me, Bundles: map[string]bundleContents{"jobs": {description, g.me, want}}}),
			resource.TestCheckResourceAttr(bundle, "description", description),
			resource.TestCheckResourceAttrPair(bundle, "id", policy, "id"),
		)
	}
	g.test(slices.Concat([]resource.TestStep{{
		Config: config("First",
			fmt.Sprintf(`users = { %q = { COMPUTE = ["VIEW"], SPARK_JOB = ["VIEW"] } }`, g.user.ID),
			fmt.Sprintf(`groups = { %q = { COMPUTE = ["VIEW"] } }`, g.group.ID)),
		Check: holds("First", grants{g.user: {"COMPUTE": {"VIEW"}, "SPARK_JOB": {"VIEW"}}, g.group: {"COMPUTE": {"VIEW"}}}),
	}, {
		Config: config("Second", fmt.Sprintf(`users = { %q = { SPARK_JOB = ["RUN", "VIEW"] } }`, g.user.ID)),
		Check:  holds("Second", grants{g.user: {"SPARK_JOB": {"RUN", "VIEW"}}}), ConfigPlanChecks: inPlace(bundle, policy),
	}}, g.imports(bundle, policy), []resource.TestStep{
		{Config: g.unprotected(), Check: g.holds(&contents{Name: g.domain, Owner: g.me})},
	})...)
}
