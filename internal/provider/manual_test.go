package provider_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const repository = "../../"

func allMatches(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func TestTroubleshootingHasEveryMessage(t *testing.T) {
	t.Parallel()
	var summaries []string
	for _, file := range must(filepath.Glob("../failure/*.go")) {
		summaries = append(summaries, allMatches(` Kind += "(.*)"`, readFile(file))...)
	}
	slices.SortFunc(summaries, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	_, section, _ := strings.Cut(readFile(repository, "templates/guides/troubleshooting.md"), "## Messages from the provider")
	tftest.Equal(t, "the headings", allMatches(`\n### (.*)`, section), summaries)
}

// anchorsOf returns the anchors that GitHub gives a page.
func anchorsOf(page string) []string {
	anchors := allMatches(`<a id="(.*?)"`, page)
	for _, heading := range allMatches(`\n#+ (.*)`, page) {
		anchors = append(anchors, strings.ReplaceAll(regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading), ""), " ", "-"))
	}
	return anchors
}

func TestLinksOfTheManual(t *testing.T) {
	t.Parallel()
	readme, index := filepath.Join(repository, "README.md"), filepath.Join(repository, "docs/index.md")
	for _, page := range append(must(filepath.Glob(repository+"docs/*/*.md")), readme, index) {
		for _, link := range allMatches(`\]\(([^):]+)\)`, readFile(page)) {
			file, anchor, hasAnchor := strings.Cut(link, "#")
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			// The Registry serves only docs/, and its index page from another depth than the other pages.
			onRegistry := file == "" || page != index && target != index && strings.HasPrefix(target, filepath.Dir(index))
			switch _, err := os.Stat(target); {
			case err != nil, hasAnchor && !slices.Contains(anchorsOf(readFile(target)), anchor):
				t.Errorf("%s links to %s, which does not exist", page, link)
			case page != readme && !onRegistry:
				t.Errorf("%s links to %s, which does not work on the Registry", page, link)
			}
		}
	}
}

// The messages are Terraform's own, so they may change with its version.
func TestTroubleshootingOfTerraformsMessages(t *testing.T) {
	t.Parallel()
	t.Run("map of set of string required", func(t *testing.T) {
		s := newSite(t, mock.Options{})
		s.planFails(grant(ana, `["LIST_SECRETS"]`)).Has("map of set of string required")
		s.apply(grant(ana, list))
		s.holds(grants{ana: listSecrets})
	})
	t.Run("requires explicit configuration", func(t *testing.T) {
		s := newInstalledSite(t)
		s.Write("provider.tf", "")
		s.planFails(grant(ana, list)).Has("requires explicit configuration", rest.EnvHost)
		s.Env = append(s.Env, rest.EnvHost+"="+s.url, rest.EnvToken+"="+mock.Token(mock.Admin))
		s.apply(grant(ana, list))
		s.holds(grants{ana: listSecrets})
	})
	t.Run("a destroy fails on a check for a new resource", func(t *testing.T) {
		s := newSite(t, mock.Options{})
		s.apply(grant(ana, list))
		config := []string{grant(ana, list), namedGrant("new", bo, `{ DOMAIN = ["LIST_SECRET"] }`)}
		s.do(1, config, "destroy", "-auto-approve").Has("Unknown permission")
		s.do(0, config, "destroy", "-auto-approve", "-refresh=false")
		s.holds(nil)
		s.stateIsEmpty()
	})
}
