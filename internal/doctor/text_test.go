package doctor_test

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
)

func TestWhatWasSkippedIsCountedApart(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{NoOpenAPI: true})
	s.config.Token = mock.Token("engineer")
	s.Inject(mock.Fault{Match: "/actor/", Status: 200, Body: "{}"})
	report := s.examine(t)
	count := func(group string, status doctor.Status) string {
		return strconv.Itoa(len(slices.DeleteFunc(slices.Clone(report.Checks), func(c doctor.Check) bool { return c.Group != group || c.Status != status })))
	}
	tftest.Text(t, report.Text()).Has(
		"reads: "+count("reads", doctor.Passed)+" had the expected shape; 1 did not; "+count("reads", doctor.Unchecked)+" could not be checked",
		"routes: could not check: not used in this run, and the service iam has no OpenAPI description")

	routes := regexp.MustCompile(`routes: (\d+) worked, [^;]*; (\d+) could`).FindStringSubmatch(report.Text())
	worked, _ := strconv.Atoi(routes[1])
	skipped, _ := strconv.Atoi(routes[2])
	tftest.Equal(t, "the routes that are accounted for", worked+skipped, len(iomete.Routes()))
}

func TestEverySkippedReadIsNamed(t *testing.T) {
	t.Parallel()
	for _, roles := range [][]mock.Role{nil, {mock.DomainManager}} {
		s := newSite(mock.Options{})
		s.SetRoles(mock.User("engineer"), roles...)
		s.config.Token = mock.Token("engineer")
		report := s.examine(t)
		var skipped, named []string
		for _, c := range report.Checks {
			if c.Group == "reads" && c.Status == doctor.Unchecked {
				skipped = append(skipped, strings.TrimPrefix(c.Name, "read "))
			}
		}
		text := strings.Join(strings.Fields(report.Text()), " ")
		for _, line := range regexp.MustCompile(`skip read (.*?): could not check`).FindAllStringSubmatch(text, -1) {
			named = append(named, strings.Split(line[1], ", ")...)
		}
		tftest.Equal(t, "the reads that are named", slices.Sorted(slices.Values(named)), slices.Sorted(slices.Values(skipped)))
		tftest.Text(t, text).Has("shape; " + strconv.Itoa(len(named)) + " could not be checked")
	}
}

func TestOnlyTheAnswersThatLimitTheUserAreShown(t *testing.T) {
	t.Parallel()
	for limit, opts := range map[string]mock.Options{
		"adding an asset type":   {DuplicateActor: true, PutNeedsRow: true},
		"removing an asset type": {EmptyPut: mock.EmptyRefused},
		"changing a grant":       {GrantPut: mock.PutReplacesActor},
		"deleted users":          {ActorRoute: mock.ActorMissingIfDeleted},
		"data planes":            {NoV3Status: 200},
	} {
		tftest.Text(t, newSite(opts).tryWrites(t.Context(), t).Text()).Has("note " + limit + ":")
	}
	madeUpFor := mock.Options{PostBody: mock.DocumentedBody, DuplicateActor: true, Paging: mock.PagedWithoutTotal, BundleUnderItem: true}
	tftest.Text(t, newSite(madeUpFor).tryWrites(t.Context(), t).Text()).Has("0 failed, 0 with a warning, 0 with a note")
}
