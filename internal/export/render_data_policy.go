package export

import (
	"slices"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/kind"
)

// renderDataPolicy leaves out each argument that has its default.
func (p *part) renderDataPolicy(policy datapolicy.Policy) {
	fields := append(ifSet("name", policy.Name), ifSet("description", policy.Description)...)
	if !policy.Enabled {
		fields = append(fields, field{"enabled", literal(cty.False)})
	}
	if policy.Priority != datapolicy.Normal {
		fields = append(fields, field{"priority", text(policy.Priority)})
	}
	if v := policy.Validity; v != (datapolicy.Validity{}) {
		fields = append(fields, field{"validity", record(slices.Concat(ifSet("start", v.Start), ifSet("end", v.End), ifSet("time_zone", v.TimeZone))...)})
	}
	var resources []expression
	for _, r := range policy.Resources {
		resources = append(resources, record(slices.Concat(selection("databases", r.Databases), selection("tables", r.Tables), selection("columns", r.Columns))...))
	}
	fields = slices.Concat(fields, []field{{"resources", tuple(resources)}},
		rules("allow", policy.Allow), rules("allow_exceptions", policy.AllowExceptions),
		rules("deny", policy.Deny), rules("deny_exceptions", policy.DenyExceptions))
	p.unlessManaged(kind.DataAccessPolicy, policy.ID, []string{policy.Name}, fields...)
}

func selection(argument string, s datapolicy.Selection) []field {
	switch {
	case s.Exclude:
		return []field{{argument, texts(s.Names)}, {"exclude_" + argument, literal(cty.True)}}
	case argument != "databases" && slices.Equal(s.Names, []string{"*"}):
		return nil
	}
	return []field{{argument, texts(s.Names)}}
}

func rules(argument string, all []datapolicy.Rule) []field {
	if len(all) == 0 {
		return nil
	}
	var entries []expression
	for _, r := range all {
		entries = append(entries, record(slices.Concat(ifAny("users", r.Users), ifAny("groups", r.Groups), ifAny("roles", r.Roles), []field{{"accesses", texts(r.Accesses)}})...))
	}
	return []field{{argument, tuple(entries)}}
}

func ifAny(argument string, names []string) []field {
	if len(names) == 0 {
		return nil
	}
	return []field{{argument, texts(names)}}
}
