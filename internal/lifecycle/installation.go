package lifecycle

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

// installation is where an object was last seen. It is kept in the private state.
// Staging and production may both have the domain "sales", but never the same bundle for it.
type installation struct {
	Address string `json:"host"`
	// Domain is the one that the object belongs to, if any, and Bundle is that domain's own, if it could be read.
	Domain string `json:"domain,omitempty"`
	Bundle string `json:"bundle,omitempty"`
}

const (
	installationKey = "origin"
	checkTheHost    = "Check host and IOMETE_HOST: they may name production where staging was meant, or the other way round."
)

func (i installation) isElsewhere(address string) bool {
	return i.Address != "" && !strings.EqualFold(i.Address, address)
}

// recordedInstallation returns what the state says of an object's installation. That of release 0.1.0 says it only of domains.
func recordedInstallation(ctx context.Context, private privateState, object plancheck.Object) installation {
	recorded := loadPrivate[installation](ctx, private, installationKey)
	if domain, bundle := object.Provided(plancheck.Domain), object.Provided(plancheck.Bundle); domain != "" && bundle != "" {
		recorded.Domain, recorded.Bundle = domain, bundle
	}
	return recorded
}

// installationOf returns what to record of an object on this host. After an error it holds what could be found out.
func (r *Run) installationOf(ctx context.Context, object plancheck.Object) (here installation, err error) {
	here = installation{Address: r.Client.Address(), Domain: object.Provided(plancheck.Domain)}
	switch parent := object.Parent; {
	case here.Domain != "":
		here.Bundle = object.Provided(plancheck.Bundle)
		return here, nil
	case parent.Kind == plancheck.Domain:
		here.Domain = parent.ID
	case parent.Kind == plancheck.Bundle && parent.ID != "":
		var b iomete.Bundle
		b, err = r.Client.CachedBundle(ctx, parent.ID)
		here.Domain = b.Domain
	}
	if here.Domain != "" {
		here.Bundle, err = r.Client.DomainBundleID(ctx, here.Domain)
	}
	if failure.IsTransient(err) {
		here.Domain = "" // so that the next refresh asks again
	}
	return here, err
}

// compareInstallation fails with failure.OtherInstallation if this host has another domain of the recorded id,
// and with failure.AddressChanged if the address has changed and no domain can tell whether that matters.
func (m *managed[M]) compareInstallation(ctx context.Context, recorded installation) error {
	address := m.run.Client.Address()
	if recorded.Bundle != "" {
		bundle, err := m.run.Client.DomainBundleID(ctx, recorded.Domain)
		mayHideAnother := failure.Is(err, failure.Unexpected) && !m.UniqueID
		switch {
		case failure.IsTransient(err), mayHideAnother:
			return err
		case bundle == recorded.Bundle:
			return nil
		case bundle != "":
			return failure.Errorf(failure.OtherInstallation, "the state is of a domain %q whose bundle has the id %q, but the domain of that id on %s "+
				"has one with the id %q, so it is another one. Nothing was written", recorded.Domain, recorded.Bundle, address, bundle).WithRemedy(checkTheHost)
		}
	}
	if recorded.isElsewhere(address) {
		return failure.Errorf(failure.AddressChanged, "it was last seen on %s, the host is now %s, "+
			"and nothing can tell whether that is the same installation", recorded.Address, address).
			WithRemedy("If it is another installation, stop, and correct host or IOMETE_HOST. If it is the same, " +
				"a new plan with a refresh can be applied, and records the new address.")
	}
	return nil
}

// lacksDomain reports whether the recorded domain is confirmed absent from this host.
func (r *Run) lacksDomain(ctx context.Context, recorded installation) bool {
	if recorded.Bundle == "" {
		return false
	}
	_, err := r.Client.DomainBundleID(ctx, recorded.Domain)
	return failure.Is(err, failure.NotFound)
}

// refreshInstallation checks and renews the record of an object that a refresh has just found, or found gone.
func (m *managed[M]) refreshInstallation(ctx context.Context, diags *diag.Diagnostics, private privateState, state, now plancheck.Object, found bool) {
	recorded := recordedInstallation(ctx, private, state)
	if found && m.UniqueID && recorded.Domain != "" { // finding it is proof enough
		recorded.Address = m.run.Client.Address()
		savePrivate(ctx, diags, private, installationKey, recorded)
		return
	}
	if !found || !m.UniqueID {
		switch err := m.compareInstallation(ctx, recorded); {
		case failure.Is(err, failure.AddressChanged) && m.run.lacksDomain(ctx, recorded):
			// Nothing of the domain can be harmed here, and the plan shows that all of it is created anew.
		case failure.Is(err, failure.AddressChanged):
			warnOfAddress(diags, state, err)
		case err != nil:
			fail(diags, "read", state, err, m.adoptionAdvice(err, state))
			return
		}
	}
	if found {
		here, _ := m.run.installationOf(ctx, now)
		if here.Bundle == "" && recorded.Bundle != "" { // a token that cannot see it must not erase it for the next
			here.Domain, here.Bundle = recorded.Domain, recorded.Bundle
		}
		savePrivate(ctx, diags, private, installationKey, here)
	}
}

func warnOfAddress(diags *diag.Diagnostics, object plancheck.Object, err error) {
	report.Warnings(diags, fmt.Errorf("this plan takes %s to be the one in the state, but %w", object.Name, err))
}

// planDestructionHere warns of a changed address, and records the new one in the plan. Terraform may plan
// the destruction of a deleted block before it refreshes the object, so no refresh need have done that.
func (m *managed[M]) planDestructionHere(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse, plan blockPlan[M]) {
	recorded := recordedInstallation(ctx, resp.Private, plan.before)
	err := m.compareInstallation(ctx, recorded)
	if failure.Is(err, failure.AddressChanged) {
		warnOfAddress(&resp.Diagnostics, plan.before, err)
		err = m.requireSameObject(ctx, resp.Private, req.State.Raw, plan.Before)
		recorded.Address = m.run.Client.Address()
		savePrivate(ctx, &resp.Diagnostics, resp.Private, installationKey, recorded)
	}
	if err != nil && !failure.Is(err, failure.NotFound) {
		fail(&resp.Diagnostics, "destroy", plan.before, err, m.adoptionAdvice(err, plan.before))
	}
}

// requireSameInstallation reports whether an object in the state may be written to, and adds an error if not.
// A refresh renews the address, so one that differs here comes from a saved plan, or from a plan without a refresh.
func (m *managed[M]) requireSameInstallation(ctx context.Context, diags *diag.Diagnostics, private privateState, verb string, object plancheck.Object) bool {
	err := m.compareInstallation(ctx, recordedInstallation(ctx, private, object))
	if err != nil {
		fail(diags, verb, object, err, m.adoptionAdvice(err, object))
	}
	return err == nil
}

func (m *managed[M]) adoptionAdvice(err error, object plancheck.Object) string {
	if !failure.Is(err, failure.OtherInstallation) {
		return ""
	}
	forget := fmt.Sprintf("If you do mean to manage this installation from this state, first forget the other one's object:\n\n"+
		"  terraform state rm %s.NAME", m.Type)
	if m.UniqueID {
		return forget + "\n\nThe next apply creates it here, or prints the block that imports it."
	}
	return forget + "\n\n" + plancheck.ImportAdvice(m.Type, object.ID)
}
