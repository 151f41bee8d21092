package provider_test

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const destroysKept = "Error: One block destroys what another keeps"

func TestImportingANewBlockAndDeletingTheOldOneFails(t *testing.T) {
	eachKind(t, anyKind, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("old"))
		advised := pasted(t, s.applyFails(k.as("old"), k.as("it")).Has("Already exists"))
		out := s.applyFails(k.as("it"), advised).Has(destroysKept)
		s.wrote()

		s.apply(k.as("it"), advised, printedBlock(t, out, "removed", "NAME", "old")).Has("1 imported")
		s.wrote()
		s.stateHolds(k.typeName() + ".it")
		tftest.Equal(t, "whether it exists", k.exists(s.Server), true)
	})
}

func TestBlocksThatAgreeKeepWorking(t *testing.T) {
	eachKind(t, anyKind, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("a"))
		s.apply(k.as("a"), k.as("b"), importBlock(k.typeName()+".b", s.idOf(k.typeName()+".a"))).Has("1 imported, 0 added").Lacks("Warning")
		s.wrote()
		if canBeUpdated(k) {
			s.planFails(k.as("a"), k.block("b", k.updated)).Has("Two blocks manage one object")
			s.apply(k.block("a", k.updated), k.block("b", k.updated)).Has("2 changed")
			s.wrote("PUT")
		}
		s.applyFails(k.block("a", cmp.Or(k.updated, k.arguments))).Has(destroysKept)
		s.apply().Has("2 destroyed")
		tftest.Equal(t, "whether it exists", k.exists(s.Server), false)
	})
}

// applyReplacing returns the arguments that replace a block. A mask or a row filter must be tainted for that.
func (s *guardSite) applyReplacing(k kind, label string, flags ...string) []string {
	address, apply := k.typeName()+"."+label, append([]string{"apply", "-auto-approve"}, flags...)
	if k.name == "data_mask_policy" || k.name == "row_filter_policy" {
		s.Run("taint", address)
		return apply
	}
	return append(apply, "-replace="+address)
}

// The old object is gone, but the state does not know. Its deletion comes last, and would hit the new one.
func TestStaleDeletionSparesWhatTheApplyHasJustCreated(t *testing.T) {
	eachKind(t, canComeBack, func(t *testing.T, s *guardSite, k kind) {
		createdFirst := k.block("a", joinLines(k.arguments, "lifecycle { create_before_destroy = true }"))
		s.apply(createdFirst)
		stale := s.Read("terraform.tfstate")
		s.apply()
		s.Write("terraform.tfstate", stale)
		s.do(0, []string{createdFirst}, s.applyReplacing(k, "a", "-refresh=false")...).Has("1 added, 0 changed, 1 destroyed")
		tftest.Equal(t, "whether it exists", k.exists(s.Server), true)
		s.PlanIsEmpty()
	})
}

func TestHandingGrantsToAPolicyAndBack(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	whole := policy(users("ana = " + list))
	s.apply(grant(ana, list))
	out := s.applyFails(whole, importBlock(aPolicy, s.bundle)).Has(destroysKept, `the grant to user "ana"`, "the policy of")
	s.apply(whole, importBlock(aPolicy, s.bundle), printedBlock(t, out, "removed", "NAME", "it"))
	s.wrote()
	s.stateHolds(aPolicy)

	imported := importBlock(aGrant, s.bundle+"/USER/ana")
	out = s.applyFails(grant(ana, list), imported).Has(destroysKept)
	s.apply(grant(ana, list), imported, printedBlock(t, out, "removed", "NAME", "it"))
	s.wrote()
	s.stateHolds(aGrant)

	// Without an import, Terraform would run the revocation and the grant in either order.
	out = s.planFails(whole).Has(destroysCreated)
	s.apply(whole, pasted(t, out), printedBlock(t, out, "removed", "NAME", "it"))
	s.wrote()
	out = s.planFails(grant(ana, list)).Has(destroysCreated)
	s.apply(grant(ana, list), pasted(t, out), printedBlock(t, out, "removed", "NAME", "it"))
	s.wrote()
	s.holds(grants{ana: listSecrets})
}

func TestPolicyWhoseEntriesAreUnknownMayKeepAGrant(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	s.apply(grant(ana, list))
	s.apply(grant(ana, list), policy(users("ana = "+list)), importBlock(aPolicy, s.bundle))
	late := `resource "terraform_data" "late" { input = { ana = ` + listView + ` } }`
	s.planFails(late, policy("users = terraform_data.late.output")).Has(destroysKept)
	s.holds(grants{ana: listSecrets})
}

const undoEachOther = "Error: Two blocks would undo each other"

func TestPolicyAndGrantThatWouldUndoEachOther(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	s.apply(policy(users("ana = " + list)))
	s.planFails(policy(users("ana = "+list)), grant(ana, listView)).Has(undoEachOther, "the policy gives it")
	out := s.applyFails(policy(users("ana = "+list)), grant(bo, list)).Has(undoEachOther, "iomete_bundle_policy", `the grant to user "bo"`)
	s.wrote()

	entry := regexp.MustCompile(`\n  "bo" = .*`).FindString(out.Text)
	s.apply(policy(users("ana = "+list, entry)), printedBlock(t, out, "removed", "NAME", "it"))
	s.holds(grants{ana: listSecrets, bo: listSecrets})

	agreeing := []string{policy(users("ana = "+list, entry)), grant(bo, list), namedGrant("owner", leads, list), namedGrant("nothing", lead, "{}")}
	s.apply(append(agreeing, importBlock(aGrant, s.bundle+"/USER/bo"))...).Lacks("Warning")
	s.plan(agreeing...).Has("No changes")
	s.requested("^GET /api/v1/bundles/[^/]*$", 1) // the policy's own, to spare the owner
}

func TestOwnersGrantBesideAPolicyOnceTheOwnerChanges(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	onOps := strings.NewReplacer("local.bundle", aDomain+".bundle_id")
	blocks := onOps.Replace(joinLines(policy(users("ana = "+list)), grant(leads, list)))
	s.apply(domain(leads), blocks)
	s.applyFails(domain(team), blocks).Has(undoEachOther, `group "leads"`)
	s.wrote()

	s.EditBundle(s.ops().BundleID, func(b *mock.Bundle) { b.Owner = team })
	s.applyFails(domain(team), blocks).Has(undoEachOther, `group "leads"`)
	s.wrote()
	tftest.Equal(t, "the grants", s.Grants(s.ops().BundleID), grants{ana: listSecrets, leads: listSecrets})
}

func TestPolicyAndGrantOnANewBundleFailOnceItsIDIsKnown(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	config := []string{domain(leads), grantOnDomain, strings.Replace(policy(users("bo = "+list)), "local.bundle", aDomain+".bundle_id", 1)}
	s.plan(config...)
	s.applyFails(config...).Has(undoEachOther)
	tftest.Equal(t, "the actors with grants", len(s.Grants(s.ops().BundleID)), 1)
}

func TestDestroyingAPlaceFailsWhileABlockKeepsSomethingInIt(t *testing.T) {
	t.Parallel()
	grantOn := func(id string) string {
		return strings.Replace(grant(ana, `{ COMPUTE = ["VIEW"] }`), "local.bundle", fmt.Sprintf("%q", id), 1)
	}
	inOps := strings.NewReplacer("sales", "ops")
	for name, c := range map[string]struct {
		place  kind
		inside func(m *mock.Server) string
	}{
		"a domain's member":               {kinds[0], func(*mock.Server) string { return inOps.Replace(member(ana)) }},
		"a grant on a bundle of a domain": {kinds[0], func(m *mock.Server) string { return grantOn(m.AddBundle("ops", "jobs", leads)) }},
		"a bundle's grant":                {kinds[2], func(m *mock.Server) string { return grantOn(bundleNamed(m, "sales", "jobs").ID) }},
		"a namespace's grant":             {kinds[5], func(m *mock.Server) string { return grantOn(m.NamespaceBundle("sales", "compute", mock.DefaultPlane)) }},
		"a group's member": {kinds[7], func(*mock.Server) string {
			return block("resource", "group_member", `group = "On Call"`, `username = "ana"`)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newGuardSite(t, mock.Options{})
			s.apply(c.place.as("it"))
			inside := c.inside(s.Server)
			s.apply(c.place.as("it"), inside)
			out := s.applyFails(inside).Has(destroysKept)
			s.wrote()
			s.apply(inside, printedBlock(t, out, "removed", "NAME", "it"))
			s.wrote()
			tftest.Equal(t, "whether it exists", c.place.exists(s.Server), true)
		})
	}
}

func TestReplacingAGroupFailsWhileABlockKeepsAMember(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	config := []string{block("resource", "group", `name = "On Call"`), block("resource", "group_member", "group = iomete_group.it.name", `username = "ana"`)}
	s.apply(config...)
	s.do(1, config, "apply", "-auto-approve", "-replace=iomete_group.it").Has(destroysKept, "drop -replace")
	// Planned before the first block's refresh, the second would fail only in the apply.
	second := strings.Replace(block("resource", "group", "name = iomete_group.it.name"), `"it"`, `"second"`, 1)
	s.planFails(append(config, second)...).Has("If this block is new, remove it")
	s.Run("taint", "iomete_group.it")
	s.applyFails(config...).Has(destroysKept, "untaint")
	s.Run("untaint", "iomete_group.it")
	s.apply(config...).Has("No changes")
	tftest.Equal(t, "the members", s.GroupMembers("On Call"), []string{"ana"})

	s.do(1, config, "apply", "-auto-approve", "-replace=iomete_group.it", "-replace=iomete_group_member.it").Has(`run "terraform taint" on each`)
	s.Run("taint", "iomete_group.it")
	s.Run("taint", "iomete_group_member.it")
	s.apply(config...).Has("2 added, 0 changed, 2 destroyed")
	tftest.Equal(t, "the members", s.GroupMembers("On Call"), []string{"ana"})
}

func TestReplacingWhatAnotherBlockHoldsByItsOldIDFails(t *testing.T) {
	getsNewID := func(k kind) bool {
		return k.name == "bundle" || k.name == "domain_namespace" || isDataPolicy(k)
	}
	eachKind(t, getsNewID, func(t *testing.T, s *guardSite, k kind) {
		a, both := k.typeName()+".a", []string{k.as("a"), k.as("b")}
		s.apply(k.as("a"))
		s.apply(append(both, importBlock(k.typeName()+".b", s.idOf(a)))...)
		s.Run("taint", a)
		s.applyFails(both...).Has("Already exists", "terraform untaint")
		s.wrote()
		s.Run("untaint", a)

		out := s.do(1, both, "apply", "-auto-approve", "-replace="+a).Has(destroysKept, "the old id")
		s.wrote()
		s.apply(k.as("a"), printedBlock(t, out, "removed", "NAME", "b"))
		s.do(0, []string{k.as("a")}, s.applyReplacing(k, "a")...).Has("1 added, 0 changed, 1 destroyed")
		tftest.Equal(t, "whether it exists", k.exists(s.Server), true)
		s.PlanIsEmpty()
	})
}

func TestForgettingOneInstanceWorksAsWritten(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	domains := func(ids string) string {
		return block("resource", "domain", "for_each = toset("+ids+")", "id = each.key", ownedBy(leads))
	}
	s.apply(domains(`["ops", "web"]`))
	out := s.planFails(domains(`["web"]`)).Has("Domain is protected from deletion")
	s.Run(printedCommand(t, out, "NAME", "it", "KEY", "ops")...)
	s.apply(domains(`["web"]`)).Has("No changes")
	s.ops()
}
