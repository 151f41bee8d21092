package provider_test

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func namespaceBlock(name string) string {
	return block("resource", "domain_namespace", inSales, fmt.Sprintf("namespace = %q", name))
}

func catalogBlock(name string) string {
	return block("resource", "domain_catalog", inSales, fmt.Sprintf("catalog = %q", name))
}

func groupBlock(name string, more ...string) string {
	return block("resource", "group", append(more, fmt.Sprintf("name = %q", name))...)
}

func groupMemberBlock(group, username string) string {
	return block("resource", "group_member", fmt.Sprintf("group = %q\nusername = %q", group, username))
}

func dataPolicyBlock(arguments ...string) string {
	return block("resource", "data_access_policy", append(arguments, `name = "orders-read"`)...)
}

const (
	newcomers   = "newcomers" // a group without members
	aNamespace  = "iomete_domain_namespace.it"
	aDataPolicy = "iomete_data_access_policy.it"
	onOrders    = `resources = [{ databases = ["lake.orders"] }]`
	allowAna    = `allow = [{ users = ["ana"], accesses = ["SELECT"] }]`
)

// ordersRead is what dataPolicyBlock(onOrders, allowAna) stands for.
func ordersRead() mock.Policy {
	return mock.Policy{
		Name: "orders-read", Enabled: true, Priority: "NORMAL",
		Resources: []mock.PolicyResource{{
			Databases: []string{"lake.orders"}, Tables: []string{"*"}, Columns: []string{"*"},
			DatabasesInclusion: "INCLUDE", TablesInclusion: "INCLUDE", ColumnsInclusion: "INCLUDE",
		}},
		Allow: []mock.PolicyItem{{Users: []string{"ana"}, Accesses: []string{"SELECT"}}},
	}
}

// newTeamSite is newSite with an empty group, and namespaces and catalogs that no domain has yet.
func newTeamSite(t *testing.T, opts mock.Options) *site {
	t.Helper()
	s := newSite(t, opts)
	s.AddClusterNamespaces(mock.DefaultPlane, "spark", "batch")
	s.AddCatalogs("lake", "archive")
	s.AddGroups(newcomers)
	return s
}

// teamObject is one object of a resource type, and what someone at the console can do to it.
type teamObject struct {
	typeName, config string
	called           string // in messages
	creation         string // matches the request that creates it
	role             mock.Role
	count            func(*site) int // how many of it the server holds
	add, remove      func(*site)
}

func (o teamObject) address() string { return "iomete_" + o.typeName + ".it" }

func occurrences[T comparable](all []T, value T) int {
	return len(slices.DeleteFunc(all, func(other T) bool { return other != value }))
}

var teamObjects = []teamObject{{
	typeName: "domain_namespace", called: `the namespace "spark" of`,
	config: namespaceBlock("spark"), creation: "^POST .*/namespaces", role: mock.DomainManager,
	count:  func(s *site) int { return len(s.Namespaces("sales")) },
	add:    func(s *site) { s.AddNamespace("sales", "spark", mock.DefaultPlane) },
	remove: func(s *site) { s.RemoveNamespace("sales", "spark", mock.DefaultPlane) },
}, {
	typeName: "domain_catalog", called: "the grant of the catalog",
	config: catalogBlock("lake"), creation: "^POST .*/catalogs/", role: mock.DataSecurityManager,
	count:  func(s *site) int { return occurrences(s.DomainCatalogs("sales"), "lake") },
	add:    func(s *site) { s.GrantCatalog("lake", "sales") },
	remove: func(s *site) { s.RevokeCatalog("lake", "sales") },
}, {
	typeName: "group", called: `the group "crew"`,
	config: groupBlock("crew", `description = "The crew"`), creation: "^POST .*/groups$", role: mock.IAMManager,
	count: func(s *site) int { return occurrences(s.Groups(), "crew") },
	add: func(s *site) {
		s.SetGroup(mock.GroupInfo{Name: "crew", Description: "The crew", Origin: mock.OriginIOMETE})
	},
	remove: func(s *site) { s.DeleteGroup("crew") },
}, {
	typeName: "group_member", called: "the membership of",
	config: groupMemberBlock(newcomers, "bo"), creation: "^POST .*/users$", role: mock.IAMManager,
	count:  func(s *site) int { return occurrences(s.GroupMembers(newcomers), "bo") },
	add:    func(s *site) { s.AddGroupMember(newcomers, "bo") },
	remove: func(s *site) { s.RemoveGroupMember(newcomers, "bo") },
}, {
	typeName: "data_access_policy", called: "the data access policy",
	config: dataPolicyBlock(onOrders, allowAna), creation: "^POST .*/policy$", role: mock.DataSecurityManager,
	count:  func(s *site) int { return len(s.Policies()) },
	add:    func(s *site) { s.AddPolicy(ordersRead()) },
	remove: func(s *site) { s.DeletePolicy(s.Policies()[0].ID) },
}}

// teamConfig has one object of each type. None depends on another, so an error in one hides no other.
func teamConfig() (config []string) {
	for _, o := range teamObjects {
		config = append(config, o.config)
	}
	return config
}

func (s *site) hasOfEach(want int) {
	s.t.Helper()
	for _, o := range teamObjects {
		tftest.Equal(s.t, "how many of "+o.typeName+" the server holds", o.count(s), want)
	}
}

// errorOn returns the error that a command printed for one block.
func (s *site) errorOn(out tftest.Output, address string) tftest.Output {
	s.t.Helper()
	return s.errorWith(out, "with "+address+",")
}

// errorWith returns the first error that holds a phrase.
func (s *site) errorWith(out tftest.Output, phrase string) tftest.Output {
	s.t.Helper()
	for _, text := range strings.Split(out.Text, "Error: ")[1:] {
		if strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			return tftest.Text(s.t, text)
		}
	}
	s.t.Fatalf("no error with %q in:\n%s", phrase, out.Text)
	return out
}

// pastedTeamImports returns the import block of each object's "Already exists".
func (s *site) pastedTeamImports(out tftest.Output) (blocks []string) {
	s.t.Helper()
	for _, o := range teamObjects {
		blocks = append(blocks, pasted(s.t, s.errorOn(out, o.address()).Has("Already exists")))
	}
	return blocks
}

// teamAnswerSets returns the default, sets that give each other answer to the later questions, and sets with another answer to all.
func teamAnswerSets() map[string]mock.Options {
	sets := tftest.AnswerSets(mock.Questions[lastAccessQuestion:], func(mock.Options) bool { return true })
	sets["default"] = mock.Options{}
	together := make([]mock.Options, 3)
	for _, q := range mock.Questions[lastAccessQuestion:] {
		others := q.Answers[1:]
		for i := range together {
			others[i%len(others)].Apply(&together[i])
		}
	}
	for i, opts := range together {
		sets[fmt.Sprint("together ", i)] = opts
	}
	return sets
}

const anyWrite = "^(POST|PUT|DELETE) "

func (s *site) warnedOnlyOfHiddenNamespace(out tftest.Output, opts mock.Options) {
	s.t.Helper()
	const warning = "Warning: Namespaces cannot be listed"
	tftest.Equal(s.t, "the warning of a hidden namespace", strings.Contains(out.Text, warning), opts.NamespacesNeedMembership)
	tftest.Text(s.t, strings.ReplaceAll(out.Text, warning, "")).Lacks("Warning")
}

func TestTeamObjectsUnderEveryAnswer(t *testing.T) {
	t.Parallel()
	for name, opts := range teamAnswerSets() {
		t.Run(name, func(t *testing.T) {
			s, config := newTeamSite(t, opts), teamConfig()
			s.Inject(mock.Fault{Match: anyWrite, Drop: true, Commit: true})
			s.apply(config...).Has("5 added").Lacks("Warning")
			// Every reply was lost. Only an assignment that nothing shows yet is sent again, and that is refused as a duplicate.
			posts := len(teamObjects)
			if opts.NamespacesNeedMembership && opts.NamespaceBundleLag > 0 {
				posts++
			}
			s.wrote(slices.Repeat([]string{"POST"}, posts)...)
			s.hasOfEach(1)
			s.stateHas(aNamespace, "bundle_id", strconv.Quote(s.NamespaceBundle("sales", "spark", mock.DefaultPlane)))
			s.Heal()

			for _, o := range teamObjects {
				o.remove(s)
			}
			s.apply(config...).Has("5 added, 0 changed, 0 destroyed").Lacks("Warning")
			s.hasOfEach(1)
			s.warnedOnlyOfHiddenNamespace(s.PlanIsEmpty(), opts)

			s.Inject(mock.Fault{Match: anyWrite, Drop: true, Commit: true})
			s.warnedOnlyOfHiddenNamespace(s.apply().Has("5 destroyed"), opts)
			s.wrote(slices.Repeat([]string{"DELETE"}, 5)...)
			s.hasOfEach(0)
		})
	}
}

func TestHandMadeTeamObjectsAreImportedAndNeverAdopted(t *testing.T) {
	t.Parallel()
	for name, opts := range teamAnswerSets() {
		if name != "default" && !strings.HasPrefix(name, "together") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			s, config := newTeamSite(t, opts), teamConfig()
			for _, o := range teamObjects {
				o.add(s)
			}
			config = append(config, s.pastedTeamImports(s.applyFails(config...))...)
			s.stateIsEmpty()
			s.hasOfEach(1)

			if opts.NamespacesNeedMembership {
				s.planFails(config...).Has("Namespaces cannot be listed", "Make the token's user a member of the domain")
				s.AddMember("sales", mock.User(mock.Admin))
			}
			if opts.NoGroupDescription {
				s.apply(config...).Has("5 imported, 0 added, 1 changed, 0 destroyed", "goes into the state only")
			} else {
				s.apply(config...).Has("5 imported, 0 added, 0 changed, 0 destroyed").Lacks("Warning")
			}
			s.wrote()
			// The membership is needed for the import alone.
			s.RemoveMember("sales", mock.User(mock.Admin))
			s.warnedOnlyOfHiddenNamespace(s.PlanIsEmpty(), opts)
		})
	}
}

func TestTeamObjectMadeBetweenTheReadAndTheWriteIsNotAdopted(t *testing.T) {
	s := newTeamSite(t, mock.Options{UniquePolicyNames: true})
	for _, o := range teamObjects {
		s.Inject(mock.Fault{Match: o.creation, Times: 1, Meanwhile: func() { o.add(s) }})
	}
	s.pastedTeamImports(s.applyFails(teamConfig()...))
	s.stateIsEmpty()
	s.hasOfEach(1)
}

func TestTeamWritesAreBelievedOnlyWhenReadBack(t *testing.T) {
	s, config := newTeamSite(t, mock.Options{}), teamConfig()
	s.AddMember("sales", mock.User(mock.Admin))
	ignoreWrites := mock.Fault{Match: anyWrite, Status: http.StatusOK, Body: "{}"}
	eachIsNotStored := func(out tftest.Output) {
		for _, o := range teamObjects {
			s.errorWith(out, o.called).Has("Change not stored")
		}
	}
	s.Inject(ignoreWrites)
	eachIsNotStored(s.applyFails(config...))
	s.stateIsEmpty()

	// A request that never arrived is sent again.
	s.Heal()
	for _, o := range teamObjects {
		s.Inject(mock.Fault{Match: o.creation, Times: 1, Drop: true})
	}
	s.apply(config...).Has("5 added")
	s.hasOfEach(1)

	s.Inject(ignoreWrites)
	eachIsNotStored(s.applyFails())
	tftest.Equal(t, "the resources in the state", len(s.State()), len(teamObjects))
}

func TestTeamObjectWhoseReadBackFailsStaysInTheState(t *testing.T) {
	t.Parallel()
	for _, o := range teamObjects {
		t.Run(o.typeName, func(t *testing.T) {
			s := newTeamSite(t, mock.Options{})
			s.Inject(mock.Fault{Match: o.creation, Afterwards: func() { s.Inject(mock.Fault{Match: "^GET ", Status: http.StatusBadGateway}) }})
			s.applyFails(o.config).Has("Change not confirmed", "terraform untaint")
			s.Heal()
			s.Run("untaint", o.address())
			s.apply(o.config).Has("0 added, 0 changed, 0 destroyed")
			tftest.Equal(t, "how many the server holds", o.count(s), 1)
		})
	}
}

func TestFailedRefreshDropsNoTeamObject(t *testing.T) {
	s, config := newTeamSite(t, mock.Options{}), teamConfig()
	s.apply(config...)
	before := s.State()
	for _, c := range []struct {
		fault mock.Fault
		cause string
	}{
		{mock.Fault{Status: 401}, "Token refused"},
		{mock.Fault{Status: 403}, "Access denied"},
		{mock.Fault{Status: 502}, "IOMETE failed to answer"},
		{mock.Fault{Status: 404, Body: "<html>nginx</html>"}, "404 with a web page"},
		{mock.Fault{Status: 404}, "answered 404"},
		{mock.Fault{Status: 200, Body: "<html>Sign in</html>"}, "200 with a web page"},
		{mock.Fault{Status: 200, Body: `{"data":[]}`}, "Unexpected response"},
		{mock.Fault{Status: 200, Body: `[{"other":"field"}]`}, "Unexpected response"},
		{mock.Fault{Status: 200, Body: `null`}, "Unexpected response"},
	} {
		s.Heal()
		c.fault.Match = "^GET /api/v./(admin|bundles|domains|groups|user)"
		s.Inject(c.fault)
		out := s.applyFails(config...)
		for _, o := range teamObjects {
			s.errorOn(out, o.address()).Has(c.cause)
		}
		tftest.Equal(t, "the state", s.State(), before)
		s.wrote()
	}
}

func TestDenialNamesTheAdminRoleAndThatRoleIsEnough(t *testing.T) {
	s, config := newTeamSite(t, mock.Options{}), teamConfig()
	eachNamesItsRole := func(out tftest.Output) {
		for _, o := range teamObjects {
			s.errorWith(out, o.called).Has("Access denied", "Give the token's user the admin role "+string(o.role))
		}
	}
	s.as("ana")
	eachNamesItsRole(s.applyFails(config...))
	s.SetRoles(ana, mock.ReadOnlyAdmin) // so that the reads pass, and the writes are denied
	eachNamesItsRole(s.applyFails(config...))
	s.hasOfEach(0)

	for i, o := range teamObjects {
		s.SetRoles(ana, o.role)
		s.do(0, config[:i+1], "apply", "-auto-approve", "-target="+o.address())
	}
	s.hasOfEach(1)

	s.SetRoles(ana, mock.ReadOnlyAdmin)
	eachNamesItsRole(s.do(1, nil, "apply", "-auto-approve", "-refresh=false"))
	s.hasOfEach(1)
}

func TestTeamObjectsWithOddNames(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{"v3": {}, "v2": {NoV3Status: http.StatusNotFound}} {
		t.Run(name, func(t *testing.T) {
			const odd, user = `R&D / 100%25 "Ünï" 数据?#+`, "o'neil+x%41@example.com"
			s := newTeamSite(t, opts)
			s.AddClusterNamespaces(mock.DefaultPlane, odd)
			s.AddCatalogs(odd)
			s.AddUser(user)
			config := []string{
				namespaceBlock(odd), catalogBlock(odd), groupBlock(odd, `description = "Two\nlines <&> $${x}"`),
				block("resource", "group_member", "group = iomete_group.it.name", fmt.Sprintf("username = %q", strings.ToUpper(user))),
				dataPolicyBlock(fmt.Sprintf(`resources = [{ databases = ["lake.é x"], tables = [%q] }]`, odd),
					`allow = [{ groups = [iomete_group.it.name], accesses = ["SELECT"] }]`),
			}
			s.apply(config...).Lacks("Warning")
			group, _ := s.GroupInfo(odd)
			tftest.Equal(t, "the description", group.Description, "Two\nlines <&> ${x}")
			tftest.Equal(t, "the namespaces", s.Namespaces("sales"), []mock.Namespace{{Name: odd, DataPlane: mock.DefaultPlane}})
			tftest.Equal(t, "the catalogs", s.DomainCatalogs("sales"), []string{odd})
			tftest.Equal(t, "the members", s.GroupMembers(odd), []string{user})
			tftest.Equal(t, "the tables", s.Policies()[0].Resources[0].Tables, []string{odd})

			var imports []string
			for address, instance := range s.State() {
				imports = append(imports, fmt.Sprintf("import {\n to = %s\n id = %s\n}", address, instance.JSON("id")))
			}
			s.Write("terraform.tfstate", "")
			s.do(0, imports, "plan", "-generate-config-out=generated.tf").Has("5 to import, 0 to add, 0 to change")
			s.Run("plan").Has("5 to import, 0 to add, 0 to change")
			s.Write("generated.tf", "")
			s.apply(append(config, imports...)...).Has("5 imported, 0 added, 0 changed")

			s.apply().Has("5 destroyed")
			tftest.Equal(t, "what is left", len(s.Namespaces("sales"))+len(s.DomainCatalogs("sales"))+len(s.Policies())+occurrences(s.Groups(), odd), 0)
		})
	}
}

func TestTeamObjectsWhoseSurroundingsWereDeleted(t *testing.T) {
	t.Parallel()
	for name, remove := range map[string]func(*site){
		"the domain and the group": func(s *site) {
			s.DeleteDomain("sales")
			s.DeleteGroup(newcomers)
		},
		"the namespace, the catalog and the users": func(s *site) {
			s.RemoveNamespace("sales", "spark", mock.DefaultPlane)
			s.DeleteClusterNamespace(mock.DefaultPlane, "spark")
			s.DeleteCatalog("lake")
			s.DeleteUser("bo")
			s.DeleteUser("ana")
		},
	} {
		t.Run(name, func(t *testing.T) {
			s, config := newTeamSite(t, mock.Options{}), teamConfig()
			s.apply(config...)
			remove(s)
			s.plan(config...).Has("3 to add, 0 to change, 0 to destroy", "Warning: Not found")
			s.Run("destroy", "-auto-approve")
			s.stateIsEmpty()
			s.hasOfEach(0)
		})
	}
}

// A saved plan or -refresh=false deletes what the provider has not seen go.
func TestDeletingTeamObjectsThatAreGoneSucceeds(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.apply(teamConfig()...)
	for _, o := range teamObjects {
		o.remove(s)
	}
	s.do(0, nil, "apply", "-auto-approve", "-refresh=false").Has("5 destroyed")
}

func TestPlanSaysNothingOfWhatItCreatesItself(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.as(mock.Admin, "require_existing_actors = true")
	s.AddClusterNamespaces("east", "spark")
	const inOps, crew = "domain_id = iomete_domain.it.id", "iomete_group.it.name"
	s.apply(domain(leads), groupBlock("crew"),
		block("resource", "domain_namespace", inOps, `namespace = "spark"`, `data_plane = "east"`),
		block("resource", "domain_catalog", inOps, `catalog = "lake"`),
		block("resource", "group_member", "group = "+crew, `username = "bo"`),
		dataPolicyBlock(onOrders, `allow = [{ groups = [`+crew+`], accesses = ["SELECT"] }]`),
	).Has("6 added").Lacks("Warning")
	tftest.Equal(t, "the namespaces", s.Namespaces("ops"), []mock.Namespace{{Name: "spark", DataPlane: "east"}})
}

func (s *site) dataPolicyNamed(name string) mock.Policy {
	s.t.Helper()
	for _, policy := range s.Policies() {
		if policy.Name == name {
			return policy
		}
	}
	s.t.Fatalf("no data access policy %s", name)
	return mock.Policy{}
}
