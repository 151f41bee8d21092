package provider_test

import (
	"fmt"
	"net/http"
	"strconv"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func namespaceOn(label, dataPlane, name string) string {
	return fmt.Sprintf("resource \"iomete_domain_namespace\" %q {\n %s\n data_plane = %q\n namespace = %q\n}", label, inSales, dataPlane, name)
}

func TestNewNamespaceIsCheckedAtPlan(t *testing.T) {
	s := newTeamSite(t, mock.Options{StoresUnknownNamespace: true})
	s.AddClusterNamespaces("east", "gpu")
	out := s.planFails(namespaceOn("near", "default", "sprk"), namespaceOn("far", "default", "reporting"),
		namespaceOn("plane", "esat-1", "gpu"), namespaceOn("near_plane", "East", "gpu"), namespaceOn("elsewhere", "default", "gpu"))
	for label, want := range map[string]string{
		"near":       `Did you mean "spark"?`,
		"far":        `It has ["batch" "spark"].`,
		"plane":      `no namespace on a data plane "esat-1". It has ["default" "east"].`,
		"near_plane": `Did you mean "east"?`,
		"elsewhere":  `but has one on "east"`,
	} {
		s.errorOn(out, "iomete_domain_namespace."+label).Has(want)
	}

	// This server would store the name, so the apply must look again.
	s.do(0, []string{namespaceBlock("spark")}, "plan", "-out=saved")
	s.DeleteClusterNamespace(mock.DefaultPlane, "spark")
	s.Exit(1, "apply", "saved").Has(`no namespace "spark"`)
	s.wrote()
}

func TestOneNameOnTwoDataPlanes(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{
		"listed": {NoDataPlaneField: true},
		"hidden": {NamespacesNeedMembership: true, NamespaceBundleLag: 2},
	} {
		t.Run(name, func(t *testing.T) {
			s := newTeamSite(t, opts)
			s.AddClusterNamespaces("east", "spark")
			local := namespaceOn("default", "default", "spark")
			s.apply(local, namespaceOn("east", "east", "spark"))
			for _, plane := range []string{"default", "east"} {
				s.stateHas("iomete_domain_namespace."+plane, "bundle_id", strconv.Quote(s.NamespaceBundle("sales", "spark", plane)))
			}
			s.apply(local).Has("0 added, 0 changed, 1 destroyed")
			tftest.Equal(t, "the namespaces", s.Namespaces("sales"), []mock.Namespace{{Name: "spark", DataPlane: mock.DefaultPlane}})
		})
	}
}

func TestAnotherDataPlaneNeedsTheV3Routes(t *testing.T) {
	s := newTeamSite(t, mock.Options{NoV3Status: http.StatusOK})
	s.AddClusterNamespaces("east", "spark")
	s.applyFails(namespaceOn("it", "east", "spark")).Has("Data planes are not supported", "IOMETE 4.0")
	s.wrote()
	s.applyFails(domain(leads), block("resource", "domain_namespace", "domain_id = iomete_domain.it.id", `namespace = "spark"`, `data_plane = "east"`)).
		Has("Data planes are not supported", "IOMETE 4.0")
	tftest.Equal(t, "the new domain's namespaces", s.Namespaces("ops"), nil)
}

func TestWaitForANamespacesBundleIsBounded(t *testing.T) {
	s := newTeamSite(t, mock.Options{NamespaceBundleLag: 1000})
	s.applyFails(namespaceBlock("spark")).Has("its bundle has not appeared", "terraform untaint")
	s.RemoveNamespace("sales", "spark", mock.DefaultPlane)
	bundleID := s.AddNamespace("sales", "spark", mock.DefaultPlane)
	s.Run("untaint", aNamespace)
	s.apply(namespaceBlock("spark")).Has("0 added, 0 changed, 0 destroyed")
	s.stateHas(aNamespace, "bundle_id", strconv.Quote(bundleID))
}

func TestGrantsFollowANamespaceThatWasAssignedAgainByHand(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	config := []string{namespaceBlock("spark"),
		block("resource", "bundle_policy", "bundle_id = "+aNamespace+".bundle_id", `users = { ana = { NAMESPACE = ["USE"] } }`)}
	s.apply(config...)
	s.RemoveNamespace("sales", "spark", mock.DefaultPlane)
	bundleID := s.AddNamespace("sales", "spark", mock.DefaultPlane)
	s.apply(config...).Has("1 added, 0 changed, 0 destroyed")
	tftest.Equal(t, "the new bundle's grants", s.Grants(bundleID), grants{ana: use})
}

func TestNamespaceWithoutABundle(t *testing.T) {
	s := newTeamSite(t, mock.Options{NamespacesNeedMembership: true})
	s.AddUnmigratedNamespace("sales", "spark", mock.DefaultPlane)
	s.AddMember("sales", mock.User(mock.Admin))
	s.apply(namespaceBlock("spark"), importBlock(aNamespace, "sales/default/spark")).Has("1 imported, 0 added, 0 changed")
	s.stateHas(aNamespace, "bundle_id", "null")

	// Nothing can confirm it now, which neither drops it nor holds up the run.
	s.RemoveMember("sales", mock.User(mock.Admin))
	s.plan(namespaceBlock("spark")).Has("No changes", "Warning: Namespaces cannot be listed")
	s.apply().Has("1 destroyed")
	tftest.Equal(t, "the namespaces", s.Namespaces("sales"), nil)
}

func TestNamespaceWhoseBundleOutlivesIt(t *testing.T) {
	s := newTeamSite(t, mock.Options{NamespaceBundleStays: true})
	s.AddMember("sales", mock.User(mock.Admin))
	s.apply(namespaceBlock("spark"))
	s.RemoveNamespace("sales", "spark", mock.DefaultPlane)
	s.plan(namespaceBlock("spark")).Has("No changes", "Warning: Namespaces cannot be listed", "-replace")
	s.Run("apply", "-auto-approve", "-replace="+aNamespace)
	tftest.Equal(t, "the namespaces", s.Namespaces("sales"), []mock.Namespace{{Name: "spark", DataPlane: mock.DefaultPlane}})
	s.apply().Has("1 destroyed").Lacks("Warning")
	tftest.Equal(t, "the namespaces", s.Namespaces("sales"), nil)
}

func TestDeniedRemovalOfAHiddenNamespaceIsNeverSilent(t *testing.T) {
	s := newTeamSite(t, mock.Options{NamespacesNeedMembership: true, NamespaceBundleStays: true})
	s.apply(namespaceBlock("spark"))
	s.Inject(mock.Fault{Match: "^DELETE", Times: 1, Status: http.StatusForbidden, Body: "<html>Blocked by the gateway</html>"})
	s.applyFails().Has("Access denied")
	s.stateHas(aNamespace, "namespace", `"spark"`)

	s.RemoveNamespace("sales", "spark", mock.DefaultPlane)
	s.apply().Has("Warning: Change not confirmed", "it is taken to be gone", "1 destroyed")
}

func TestHiddenNamespaceNeverTakesABundleOfTheSameApply(t *testing.T) {
	s := newTeamSite(t, mock.Options{NamespacesNeedMembership: true})
	// The bundle is stored after the assignment has noted the old ones, and before it looks for a new one.
	s.Inject(mock.Fault{Match: "^POST .*/bundles$", Delay: 300 * time.Millisecond})
	s.Inject(mock.Fault{Match: "^POST .*/namespaces$", Delay: 600 * time.Millisecond})
	s.apply(namespaceBlock("spark"), bundle("spark-namespace-jobs", leads))
	s.stateHas(aNamespace, "bundle_id", strconv.Quote(s.NamespaceBundle("sales", "spark", mock.DefaultPlane)))
}

func TestHiddenNamespaceIsNotConfirmedByItsBundle(t *testing.T) {
	s := newTeamSite(t, mock.Options{NamespacesNeedMembership: true, NamespaceBundleStays: true})
	s.apply(namespaceBlock("spark"))
	s.RemoveNamespace("sales", "spark", mock.DefaultPlane)
	s.plan(namespaceBlock("spark")).Has("No changes", "Warning: Namespaces cannot be listed", "could not be confirmed", "a member of the domain")

	s.AddNamespace("sales", "spark", mock.DefaultPlane)
	s.AddMember("sales", mock.User(mock.Admin))
	s.plan(namespaceBlock("spark")).Has("No changes").Lacks("Warning")
}
