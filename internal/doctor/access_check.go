package doctor

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/whocan"
)

// mostTables bounds the questions to the installation's own check, which logs each.
const mostTables = 3

var accessCheckArea = area{role: iomete.DataSecurityRole, loss: "who-can --verify may not work."}

// tablesNamedBy returns a few tables that the policies name in full. Those of masks and row filters come first, since they test the most.
func tablesNamedBy(set datapolicy.Set) (tables []datapolicy.Object) {
	for _, p := range append(set.OfKind(datapolicy.MaskPolicy, datapolicy.RowFilterPolicy), set.OfKind(datapolicy.AccessPolicy)...) {
		for _, r := range p.Resources {
			if len(r.Databases.Names) == 0 || len(r.Tables.Names) == 0 {
				continue
			}
			table := datapolicy.Object{Database: r.Databases.Names[0], Table: r.Tables.Names[0]}
			isNamed := strings.Contains(table.Database, ".") && !datapolicy.HasWildcard(table.String())
			if isNamed && !slices.Contains(tables, table) && len(tables) < mostTables {
				tables = append(tables, table)
			}
		}
	}
	return tables
}

// checkAccess asks the installation what the caller may do with a few tables, and compares that with what the policies say.
func (d *doctor) checkAccess(ctx context.Context, set datapolicy.Set) {
	tables := tablesNamedBy(set)
	mayExist := len(tables) > 0
	if !mayExist {
		tables = []datapolicy.Object{{Database: iomete.SharedCatalog + ".default", Table: strings.ReplaceAll(unusedName(), "-", "_")}}
	}
	answers := map[datapolicy.Object]iomete.AccessCheck{}
	var absent string
	for _, table := range tables {
		replies, err := d.traffic.during(func() error {
			answer, err := d.client.CheckAccess(ctx, d.username, table.Database, table.Table)
			if err == nil {
				answers[table] = answer
			}
			return err
		})
		switch {
		case err == nil:
		case failure.Is(err, failure.NoAccessCheck, failure.Refused): // either may be about the table
			absent = absence(replies[0])
		default:
			d.addRead(accessCheckArea, "access check", err, replies)
			return
		}
	}
	switch {
	case len(answers) > 0:
		d.settle(accessCheck, "exists")
		d.add(d.compareAccess(ctx, set, tables, answers))
	case absent == "a web page" || absent != "" && mayExist:
		d.settle(accessCheck, absent)
	default:
		d.say(Unchecked, "access check", "it needs IOMETE 4.0.2, and a data policy that names a table which exists")
	}
}

func (d *doctor) compareAccess(ctx context.Context, set datapolicy.Set, tables []datapolicy.Object, answers map[datapolicy.Object]iomete.AccessCheck) Check {
	c := Check{Status: Unchecked, Name: "access check", Detail: "it answers, but the data policies do not settle what the token's user may do"}
	caller, err := d.caller(ctx)
	if err != nil {
		c.Detail = "it answers, but the groups of the token's user could not be read"
		return c
	}
	var disagreements []string
	compared, differing := 0, 0
	for _, table := range tables {
		answer, answered := answers[table]
		for _, access := range datapolicy.Accesses {
			if !answered || access == datapolicy.AllAccesses {
				continue
			}
			question := set.Ask(access, table, time.Now())
			verified, err := whocan.Verify(question, caller, answer)
			if len(verified.Disagreements) > 0 {
				differing++
				disagreements = append(disagreements, fmt.Sprintf("%s, %s", table, strings.Join(verified.Disagreements, "; ")))
			} else if err != nil || question.Answer(caller).Decision == datapolicy.Unknown {
				continue
			}
			compared++
		}
	}
	switch {
	case differing > 0:
		const remedy = "If no policy changed in the last 20 seconds, use who-can --verify, and rely on no computed answer about data. " + reportIt
		c.Status, c.Detail = Warning, fmt.Sprintf("it disagrees with the provider's rules in %d of %d answers about the token's user.", differing, compared)
		c.text = fmt.Sprintf("%s On %s.", c.Detail, d.client.Quote(disagreements[0]))
		return c.withRemedy(remedy, remedy)
	case compared > 0:
		c.Status, c.Detail = Passed, fmt.Sprintf("it agrees with the provider's rules in %d of %[1]d answers about the token's user", compared)
	}
	return c
}

// caller returns the token's user, who may be in any LDAP group by way of a sub-group.
func (d *doctor) caller(ctx context.Context) (caller datapolicy.Person, err error) {
	caller = datapolicy.Person{Name: strings.ToLower(d.username), PossibleGroups: map[string]string{}}
	if caller.Groups, err = d.client.GroupsOfUser(ctx, d.username); err != nil {
		return caller, err
	}
	groups, err := d.client.AllGroups(ctx)
	for _, g := range groups {
		if g.Origin == iomete.LDAPOrigin {
			caller.PossibleGroups[g.Name] = "it may have sub-groups"
		}
	}
	return caller, err
}
