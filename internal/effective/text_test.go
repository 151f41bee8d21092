package effective_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/effective"
)

func TestTextFoldsPeopleAndPutsSecretsFirst(t *testing.T) {
	before := sales()
	for i := range 20 {
		before.AddGroupMember("analysts", fmt.Sprintf("u%02d", i))
	}
	after := before.Clone()
	own(&after).Held[group("analysts")] = holds("DOMAIN", "CREATE_SPARK_JOB", "EXPORT_SQL_EDITOR")
	own(&after).Held[user("z\x1b[2J")] = holds("DOMAIN", "LIST_SECRETS", "VIEW_SECRETS")
	changes := diff(before, after)
	var text strings.Builder
	if err := changes.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	const want = `23 people gain access, and 22 people lose access.
Ownership, secrets and data
---------------------------

z\x1b[2j gains
  LIST_SECRETS and VIEW_SECRETS in the domain sales
      granted directly

Other access
------------

ana, bo, u00, u01, u02, u03, u04 and 15 others gain
  CREATE_SPARK_JOB and EXPORT_SQL_EDITOR in the domain sales
      through the group analysts

ana, bo, u00, u01, u02, u03, u04 and 15 others lose
  CREATE_COMPUTE in the domain sales
      revoked from the group analysts
`
	if got := changes.Totals() + text.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if got := diff(before, before).Totals(); got != effective.NoChange {
		t.Errorf("without a change, the totals are %q", got)
	}
}

func TestNobodyIsSaidToLackWhatTheyShareWithOthers(t *testing.T) {
	var changes effective.Changes
	gain := func(user, what string) {
		effect := effective.Effect{Direction: effective.Gain, Certain: true, Kind: effective.Data, What: what, On: "pay.*", Why: "why"}
		changes.Add(effective.Change{User: user, Effect: effect})
	}
	gain("bo", datapolicy.Select)
	for _, what := range datapolicy.Accesses {
		if what != datapolicy.AllAccesses {
			gain("ana", what)
		}
	}
	var text strings.Builder
	if err := changes.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	if want := "\nana gains\n  every access on pay.*\n      why\n\nbo gains\n  SELECT on pay.*\n      why\n"; text.String() != want {
		t.Errorf("got\n%s\nwant\n%s", text.String(), want)
	}
}
