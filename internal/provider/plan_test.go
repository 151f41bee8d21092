package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/mock"
)

func TestBadInputFailsBeforeAnyWrite(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ config, attribute, example string }{
		"domain id":      {strings.Replace(domain(leads), "ops", "Ops Team", 1), "id: ", `"marketing-dept"`},
		"long domain id": {strings.Replace(domain(leads), "ops", strings.Repeat("o", 37), 1), "longer than 36", `"marketing-dept"`},
		"domain name":    {domain(leads, `name = " "`), "name: The name is empty", `"Marketing"`},
		"colour":         {domain(leads, `color_hex = "blue"`), "color_hex: ", `"#2F6FEB"`},
		"owner type":     {domain(mock.Actor{Type: "group", ID: "x"}), "owner.type: ", `"GROUP"`},
		"actor type":     {grant(mock.Actor{Type: "ROLE", ID: "x"}, list), "actor_type: ", `"GROUP"`},
		"actor name":     {member(mock.User("")), "actor_id: ", `"analysts-group"`},
		"bundle id":      {strings.Replace(grant(ana, list), "local.bundle", `""`, 1), "bundle_id: ", "iomete_domain.marketing.bundle_id"},
		"null names":     {grant(ana, `{ DOMAIN = null }`), `permissions["DOMAIN"]: `, `{ DOMAIN = [`},
		"null name":      {grant(ana, `{ DOMAIN = [null] }`), "empty or null", `{ DOMAIN = [`},
		"asset type":     {policy(users(`ana = { "" = ["X"] }`)), "asset type is empty", `{ DOMAIN = [`},
		"null entry":     {policy(users(`ana = null`)), `users["ana"]: `, `{ "analysts-group"`},
		"grant import":   {grant(ana, list) + "\n" + importBlock(aGrant, "b/ana"), "<bundle_id>/<actor_type>/<actor_id>", `"7f2a8b3c-`},
		"member import":  {member(ana) + "\n" + importBlock("iomete_domain_member.it", "sales/user/ana"), "USER or GROUP", `"marketing-dept/USER/ana"`},
		"domain import":  {domain(ana) + "\n" + importBlock(aDomain, "../x"), "not a domain id", `"marketing-dept"`},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.applyFails(c.config).Has(c.attribute, "Example: "+c.example)
			s.wrote()
		})
	}
}

func TestMisspeltPermissionGetsASuggestion(t *testing.T) {
	t.Parallel()
	for _, opts := range []mock.Options{{}, {PermissionStrings: true}, {PermissionItems: true}, {PermissionStrings: true, PermissionItems: true}} {
		t.Run(fmt.Sprint("strings ", opts.PermissionStrings, " items ", opts.PermissionItems), func(t *testing.T) {
			s := newSite(t, opts)
			const meant = ` on "DOMAIN". Did you mean "CREATE_COMPUTE"?`
			s.planFails(grant(ana, `{ DOMAIN = ["CREATE_COMPUT", "create_compute"] }`), policy(users(`bo = { DOMAIN = ["Create Compute"] }`))).
				Has(`"CREATE_COMPUT"`+meant, `"create_compute"`+meant, `"Create Compute"`+meant)
			s.requested("assetTypes", 1)
			s.requested("modules", 1)
		})
	}
}

func TestCatalogIsTheServers(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "assetTypes", Status: 200, Body: `["BRAND_NEW"]`})
	s.plan(grant(ana, `{ DOMAIN = ["BRAND_NEW"] }`))
	s.planFails(grant(ana, list)).Has("Its permissions are BRAND_NEW.")
}

func TestNamesAlreadyHeldPass(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGrant(s.bundle, ana, perms{"SPARK_JOB": {"CONSUME"}})
	config := grant(ana, `{ SPARK_JOB = ["CONSUME"], COMPUTE = ["VIEW"] }`)
	s.plan(config)
	s.apply(config, importBlock(aGrant, s.bundle+"/USER/ana"))
	s.holds(grants{ana: {"SPARK_JOB": {"CONSUME"}, "COMPUTE": {"VIEW"}}})
}

func TestUnreadableCatalogBlocksNothing(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "assetTypes|/users/", Status: 500})
	s.apply(grant(ana, list)).Has("Warning: Permission names not checked").Lacks("No such user")
	s.holds(grants{ana: listSecrets})
}

func TestNameCheckCanBeTurnedOff(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.as(mock.Admin, "validate_permissions = false")
	s.applyFails(grant(ana, `{ DOMAIN = ["NOPE"] }`)).Has("Invalid permission NOPE").Lacks("Did you mean")
	s.requested("assetTypes", 0)
	s.stateIsEmpty()
}

func TestUnknownValuesAreCheckedAtApply(t *testing.T) {
	s := newSite(t, mock.Options{})
	config := []string{
		`resource "terraform_data" "late" { input = "CREATE_COMPUT" }`,
		grant(ana, `{ DOMAIN = ["LIST_SECRETS", terraform_data.late.output] }`),
		policy(`users = { (terraform_data.late.output) = {}, (lower(terraform_data.late.output)) = {} }`),
	}
	s.plan(config...)
	s.applyFails(config...).Has(`Did you mean "CREATE_COMPUTE"?`, "One user listed twice")
	s.wrote()
}

func TestMissingActorIsLookedUpOnce(t *testing.T) {
	s := newSite(t, mock.Options{})
	ghost := mock.User("Ghost")
	s.plan(domain(mock.Group("nobody"))).Has(`IOMETE has no group "nobody"`)
	s.plan(policy(users("ghost = " + list))).Has(`IOMETE has no user "ghost"`)
	config := []string{grant(ghost, list), member(ghost), bundle("jobs", ghost)}
	s.plan(config...).Has("Warning: No such user or group")
	s.requested("/users/ghost", 1)

	s.apply(config...)
	s.plan(grant(ghost, listView), config[1], config[2]).Lacks("Warning")
	s.requested("/users/", 0)
}

func TestReplacementCannotKeepANameThatTheCatalogLacks(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGrant(s.bundle, ana, perms{"DOMAIN": {"VIEW"}})
	for address, config := range map[string][]string{
		aGrant:  {grant(ana, `{ DOMAIN = ["VIEW"] }`), importBlock(aGrant, s.bundle+"/USER/ana")},
		aPolicy: {policy(users(`ana = { DOMAIN = ["VIEW"] }`)), importBlock(aPolicy, s.bundle)},
	} {
		s.apply(config...)
		s.do(1, config, "apply", "-auto-approve", "-replace="+address).Has("Unknown permission")
		s.wrote()
		s.Run("state", "rm", address)
	}
}

func TestSuggestionFromTheCatalogIsCutShort(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "assetTypes", Status: 200, Body: `["` + strings.Repeat("X", 5000) + `"]`})
	s.planFails(grant(ana, list)).Has("Unknown permission", "XXX").Lacks(strings.Repeat("X", 1000))
}

func TestTwoBlocksInTheStateDoNotFight(t *testing.T) {
	s := newSite(t, mock.Options{})
	first := namedGrant("first", ana, list)
	s.apply(first)
	s.applyFails(first, grant(ana, listView), importBlock(aGrant, s.bundle+"/USER/ana")).Has("Two blocks manage one object")
	s.wrote()
}

func TestServerThatRefusesAnUnknownActor(t *testing.T) {
	s := newSite(t, mock.Options{RefusesUnknownActor: true})
	s.applyFails(grant(mock.User("nobody"), list)).Has("No such user or group", "Invalid actor nobody")
	s.holds(nil)
	s.stateIsEmpty()
}
