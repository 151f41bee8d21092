package doctor_test

import (
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/mock"
)

func TestOptionalPartsFailNoInstallation(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		opts     mock.Options
		prepare  func(*testing.T, *site)
		want     []string
		warnings int
	}{
		"only DOMAIN_MANAGER": {
			prepare: func(_ *testing.T, s *site) {
				s.SetRoles(mock.User("analyst"), mock.DomainManager)
				s.config.Token = mock.Token("analyst")
			},
			want: []string{"note other admin roles: the token cannot manage groups without IAM_MANAGER, " +
				"nor catalog grants or data policies without DATA_SECURITY_AND_AUDIT_MANAGER", "skip read catalogs"},
		},
		"roles through a group": {
			prepare: func(_ *testing.T, s *site) {
				s.SetRoles(mock.Group("analysts-group"), mock.DomainManager, mock.IAMManager)
				s.config.Token = mock.Token("analyst")
			},
			want: []string{"ok admin role", "cannot manage catalog grants or data policies without"},
		},
		"IOMETE 3": {
			opts: mock.Options{NoV3Status: 404, NoFeatureFlags: true},
			want: []string{"note data planes", "IOMETE 4.0", "note POST /api/v3/domains/{domain}/namespaces"},
		},
		"no policy routes": {
			prepare: func(t *testing.T, s *site) {
				s.Inject(mock.Fault{Match: "data-security", Status: 200, Body: "<html>"})
				s.serveDescription("iam", replaced(t, s.description(t, "iam"), "data-security", "elsewhere"))
			},
			want: []string{"note read data access policies: the installation lacks the route", "note POST /api/v1/admin/data-security/access/policy"},
		},
		"denied in spite of the role": {
			prepare: func(_ *testing.T, s *site) { s.Inject(mock.Fault{Match: "/catalogs", Status: 403}) },
			want:    []string{"note read catalogs: access is denied"},
		},
		"a reply of another shape": {
			prepare: func(_ *testing.T, s *site) {
				s.Inject(mock.Fault{Match: "groups/.*/users", Status: 200, Body: `[{"login":"x"}]`})
			},
			want:     []string{"warn read group members", `"username"`, "Managing groups may not work."},
			warnings: 1,
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(c.opts)
			if c.prepare != nil {
				c.prepare(t, s)
			}
			report := s.examine(t)
			requireSound(t, report)
			everyCheck(t, report).Has(c.want...)
			tftest.Equal(t, "the warnings", report.Count(doctor.Warning), c.warnings)
		})
	}
}
