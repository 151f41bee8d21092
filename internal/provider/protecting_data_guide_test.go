package provider_test

import (
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func protectingDataGuide(t *testing.T, dir string) {
	s := newExample(t, dir, "main.tf", "narrow.tf", "mask.tf")
	commands := allMatches(`\n(terraform-provider-iomete .*)`, readFile(repository, "templates/guides/protecting-data.md.tmpl"))

	s.shell(commands[0]).Has(`{"user":"etl-bot","decision":"allowed"`, `"policy_id":"1","policy":"default-access"`)
	s.Run("apply", "-auto-approve").Has("1 imported, 2 added, 1 changed, 0 destroyed", `restricts nobody: "hr-read"`).Lacks("opened to everyone")
	s.PlanIsEmpty().Lacks("Warning")
	shipped, _ := s.Policy(1)
	tftest.Equal(t, "what stays open", shipped.Resources[0].Databases, []string{"spark_catalog.default", "spark_catalog.sandbox"})
	tftest.Equal(t, "the masks, with the sample's", len(s.PoliciesOf(mock.MaskPolicy)), 2)

	if got, want := s.shell(commands[1]).Text, readFile(examples, dir, "answer.txt"); !strings.HasPrefix(got, want) {
		t.Errorf("who-can printed:\n%s\nThe guide shows:\n%s", got, want)
	}
	s.shell(commands[1] + " --verify").Has("answered for 2 people, and agrees")
}
