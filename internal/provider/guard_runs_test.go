package provider_test

import (
	"encoding/base64"
	"encoding/json"
	"regexp"
	"strings"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestUpdateUndoesNothingThatItsPlanDidNotShow(t *testing.T) {
	eachKind(t, canBeUpdated, func(_ *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		updated := []string{k.block("it", k.updated)}
		s.do(0, updated, "plan", "-out=saved")
		k.byHand(s.Server)
		s.do(1, updated, "apply", "saved").Has("Error: Changed by someone else", "Nothing was written")
		s.wrote()

		// Even without a refresh, the next plan shows it, because the state has it now.
		s.do(0, updated, "apply", "-auto-approve", "-refresh=false")
		s.PlanIsEmpty()
	})
}

func TestUpdateDoesNotGrantAgainWhatSomeoneRevoked(t *testing.T) {
	eachKind(t, func(k kind) bool { return strings.HasPrefix(k.name, "bundle_p") }, func(_ *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		updated := []string{k.block("it", k.updated)}
		s.do(0, updated, "plan", "-out=saved")
		s.SetGrant(s.bundle, ana, nil)
		s.do(1, updated, "apply", "saved").Has("Error: Changed by someone else")
		s.holds(nil)
	})
}

func TestRemovingAnActorIsNeverHeldUp(t *testing.T) {
	t.Parallel()
	more := perms{"DOMAIN": {"LIST_SECRETS", "MANAGE_SECRETS"}}
	for name, c := range map[string]struct{ before, after string }{
		"a grant is destroyed": {grant(ana, list), ""},
		"a grant is emptied":   {grant(ana, list), grant(ana, "{}")},
		"a policy drops it":    {policy(users("ana = " + list)), policy()},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.apply(c.before)
			s.do(0, []string{c.after}, "plan", "-out=saved")
			s.SetGrant(s.bundle, ana, more)
			s.Run("apply", "saved")
			s.holds(nil)
		})
	}
	t.Run("the rest of a policy stops", func(t *testing.T) {
		s := newSite(t, mock.Options{})
		s.apply(policy(users("ana = "+list, "bo = "+list)))
		s.do(0, []string{policy(users("bo = " + listView))}, "plan", "-out=saved")
		s.SetGrant(s.bundle, bo, more)
		s.Exit(1, "apply", "saved").Has("Changed by someone else", `user "bo"`)
		s.holds(grants{bo: more})
	})
}

func TestDomainThatWasChangedAndThenDeletedElsewhere(t *testing.T) {
	t.Parallel()
	// Release 0.1.0 left this private state behind after any update.
	leftover := base64.StdEncoding.EncodeToString(must(json.Marshal(map[string][]byte{"planned_from": []byte(`"ops"`)})))
	for name, private := range map[string]string{"this release": "${1}", "0.1.0": leftover} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.apply(domain(leads))
			s.apply(domain(leads, `description = "On call"`))
			state := regexp.MustCompile(`"private": ?"([^"]+)"`).ReplaceAllString(s.Read("terraform.tfstate"), `"private": "`+private+`"`)
			s.Write("terraform.tfstate", state)
			s.DeleteDomain("ops")
			s.Run("plan").Has("1 to add")
			s.Run("destroy", "-auto-approve")
			s.stateIsEmpty()
		})
	}
}

func TestRaisedDeleteTimeoutWorksAsWritten(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(domain(leads, unprotected, `timeouts = { delete = "1s" }`))
	s.Inject(mock.Fault{Match: "^DELETE", Status: 409})
	s.applyFails().Has("raise timeouts.delete and apply that first")
	s.apply(domain(leads, unprotected, `timeouts = { delete = "10m" }`))
	s.Heal()
	s.Inject(mock.Fault{Match: "^DELETE", Status: 409, Times: 1, Delay: 1200 * time.Millisecond})
	s.apply()
	tftest.Equal(t, "the domains", s.DomainIDs(), []string{"sales"})
}

// Terraform destroys a place and what is in it at once, unless one refers to the other.
func TestDestroySucceedsWhenThePlaceGoesMeanwhile(t *testing.T) {
	t.Parallel()
	for moment, fault := range map[string]func(func()) mock.Fault{
		"before the write": func(remove func()) mock.Fault {
			return mock.Fault{Match: "^(DELETE|PUT|POST)", Times: 1, Meanwhile: remove}
		},
		"after the write": func(remove func()) mock.Fault {
			return mock.Fault{Match: "^(DELETE|PUT|POST)", Times: 1, Afterwards: remove}
		},
	} {
		t.Run(moment, func(t *testing.T) {
			eachKind(t, isInAPlace, func(t *testing.T, s *guardSite, k kind) {
				s.apply(k.as("a"))
				s.Inject(fault(func() { s.DeleteDomain("sales"); s.DeleteGroup("leads") }))
				s.Run("destroy", "-auto-approve")
				tftest.Equal(t, "the domains", s.DomainIDs(), nil)
				s.stateIsEmpty()
			})
		})
	}
}
