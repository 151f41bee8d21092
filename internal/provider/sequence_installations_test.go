package provider_test

import (
	"fmt"
	"strings"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
)

// tryAnotherInstallation lets the state, or a plan saved from it, loose on another installation.
func (s *sequence) tryAnotherInstallation() {
	production := s.copyInstallation()
	if production == nil {
		return
	}
	defer s.restore()()
	s.editConfig()
	url, savedBefore := s.serve(production), s.oneIn(2)
	o := s.oracle()
	expected := o.atPlan()
	if !savedBefore {
		s.pointAt(url)
		expected.elsewhere(o.intents)
	}
	shown, refusals := s.savePlan()
	if s.requireNo(expected.faultsIn(refusals), shown); len(refusals) > 0 {
		return
	}
	s.pointAt(url)
	before := factsOn(production)
	expected = o.atApply(o.server.facts)
	expected.elsewhere(o.intents)
	said, refusals := s.try("apply", "saved")
	if savedBefore {
		tftest.Equal(s.t, "the writes to another installation after\n"+shown+said, production.Writes(), nil)
	}
	faults, after := expected.faultsIn(refusals), factsOn(production)
	for key, was := range before {
		// Only a warning protects a namesake that belongs to no domain. A data policy of another name is none.
		isNamesake := strings.HasPrefix(key, "group") || was.fields["name"] != "" && was.fields["name"] == o.server.facts[key].fields["name"]
		if before.differ(after, key) && (!isNamesake || !strings.Contains(shown, string(failure.AddressChanged))) {
			faults = append(faults, fmt.Sprintf("%s has changed on another installation", key))
		}
	}
	s.requireNo(faults, shown, said)
}

// elsewhere adds what another installation calls for. It has other ids, so what they name is missing, and its namesake is in the way.
func (c calledFor) elsewhere(all intents) {
	for _, summary := range []failure.Kind{
		failure.OtherInstallation, failure.AddressChanged, failure.OtherObject, otherDomain, failure.NotFound, failure.Exists, failure.UnknownActor,
		failure.DestroysCreated, failure.NamePassesOn, // where shifted instances find other data policies there than here
		"Cannot import non-existent remote object",
	} {
		c.allowIf(true, summary, all...)
	}
}

// copyInstallation returns a second installation with namesakes of all that is configured, or nil if that does not apply as it is.
func (s *sequence) copyInstallation() *mock.Server {
	opts := s.opts
	opts.IDSeed = 7
	production, _ := newInstallation(opts)
	stockDrawnNames(production)
	if s.oneIn(2) { // so that the same numbers mean other data policies
		production.AddPolicy(mock.Policy{Name: "payroll", Enabled: true, Resources: []mock.PolicyResource{{Databases: []string{"hr.pay"}, Tables: []string{"*"}}}})
	}
	defer s.restore()()
	s.Write("terraform.tfstate", "")
	s.Write("main.tf", s.config.writableFor(production).text(production))
	s.pointAt(s.serve(production))
	if _, refusals := s.try("apply", "-auto-approve"); len(refusals) > 0 {
		return nil
	}
	production.ForgetRequests()
	return production
}

// restore returns a function that brings back the present state and host.
func (s *sequence) restore() func() {
	state, host := s.Read("terraform.tfstate"), *s.host.Load()
	return func() {
		s.Write("terraform.tfstate", state)
		s.pointAt(host)
	}
}
