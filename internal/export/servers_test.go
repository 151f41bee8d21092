package export_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/export"
	"terraform-provider-iomete/internal/mock"
)

func (s *site) addFullPolicy() {
	rule := []mock.PolicyItem{{Users: []string{"etl-bot", "analyst"}, Roles: []string{"${role}"}, Accesses: []string{"SELECT", "INSERT"}}}
	s.AddPolicy(mock.Policy{
		Name: "full", Description: "All of it", Priority: "OVERRIDE",
		Validity: &mock.Validity{Start: "2027/01/01 00:00:00", End: "2027/06/30 23:59:59", TimeZone: "Europe/Berlin"},
		Resources: []mock.PolicyResource{
			{Databases: []string{"sales.orders"}, Tables: []string{"*"}, Columns: []string{"card"}, ColumnsInclusion: "EXCLUDE"},
			{Databases: []string{"hr.people"}, Tables: []string{"b", "a"}, Columns: []string{"*"}},
		},
		Allow: append(rule, mock.PolicyItem{Groups: []string{"auditors"}, Accesses: []string{"ALL"}}), Deny: rule, AllowExceptions: rule, DenyExceptions: rule,
	})
}

// changesTheModule reports whether the server holds or shows something else than by default.
func changesTheModule(o mock.Options) bool {
	return o.FlagOff || o.UnreadableEntries || o.NamespacesNeedMembership || o.PermissionEntries == mock.EntriesLabelOnly
}

func TestEveryAnswerExportsTheSame(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.addFullPolicy()
	want := s.export(export.Options{}).Text
	for _, question := range mock.Questions {
		for _, answer := range question.Answers[1:] {
			if changesTheModule(answer.Options()) {
				continue
			}
			t.Run(fmt.Sprint(question.Number, " ", answer.Name), func(t *testing.T) {
				s := newSite(t, answer.Options())
				s.addFullPolicy()
				tftest.Equal(t, "the module", s.export(export.Options{}).Text, want)
			})
		}
	}
}

func TestHarderServersAndTokensOnlyImport(t *testing.T) {
	t.Parallel()
	var lastAnswers mock.Options
	for _, question := range mock.Questions {
		if last := question.Answers[len(question.Answers)-1]; !changesTheModule(last.Options()) {
			last.Apply(&lastAnswers)
		}
	}
	for name, c := range map[string]struct {
		opts    mock.Options
		role    mock.Role
		imports int
		notes   []string
	}{
		"the last answer to each question": {opts: lastAnswers, imports: 17},
		"unreadable entries": {opts: mock.Options{UnreadableEntries: true}, imports: 21,
			notes: []string{"Left out of " + mock.UnmigratedDomain, "Left out of " + mock.RestrictedDomain, mock.UnmigratedNamespace}},
		"hidden namespaces":     {opts: mock.Options{NamespacesNeedMembership: true}, imports: 16, notes: []string{"lists no namespace"}},
		"only a domain manager": {role: mock.DomainManager, imports: 11, notes: []string{"the catalog grants", "the data access policies", string(mock.DataSecurityManager)}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, c.opts)
			s.addFullPolicy()
			if c.role != "" {
				s.user = "marketing.lead"
				s.SetRoles(mock.User(s.user), c.role)
			}
			m := s.export(export.Options{})
			tftest.Text(t, strings.Join(m.Notes, "\n")).Has(c.notes...)
			m.Run("init")
			m.Run("apply", "-auto-approve").Has(fmt.Sprintf("%d imported, 0 added, 0 changed, 0 destroyed", c.imports))
			m.PlanIsEmpty()
			tftest.Equal(t, "the writes", s.Writes(), nil)
		})
	}
}

func TestOddDataPolicies(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddPolicy(mock.Policy{Name: "all - database", Resources: []mock.PolicyResource{{Databases: []string{"*"}}}})
	s.AddPolicy(mock.Policy{Name: "decomposed", Resources: []mock.PolicyResource{{Databases: []string{"a.e\u0301"}}}})
	s.export(export.Options{}).onlyImports(17).Has(`Left out: the data access policy "decomposed"`, `name = "all - database"`)
}
