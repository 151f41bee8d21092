package provider_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const (
	aMask, aRowFilter = "iomete_data_mask_policy.it", "iomete_row_filter_policy.it"
	onCards           = `resources = [{ database = "lake.orders", table = "cards", column = "number" }]`
	onCardRows        = `resources = [{ database = "lake.orders", table = "cards" }]`
	hashForAll        = `{ groups = ["public"], mask = "MASK_HASH" }`
)

func namedPolicy(typeName, name string, arguments ...string) string {
	return fmt.Sprintf("resource \"iomete_%s\" %[2]q {\n name = %[2]q\n%s\n}", typeName, name, joinLines(arguments...))
}

func rulesInOrder(rules ...string) string { return "rules = [" + strings.Join(rules, ", ") + "]" }

func maskBlock(rules ...string) string {
	return block("resource", "data_mask_policy", `name = "cards"`, onCards, rulesInOrder(rules...))
}

func rowFilterBlock(rules ...string) string {
	return block("resource", "row_filter_policy", `name = "cards"`, onCardRows, rulesInOrder(rules...))
}

// cardsPolicy is what maskBlock and rowFilterBlock stand for.
func cardsPolicy(kind mock.PolicyKind, rules ...mock.PolicyItem) mock.Policy {
	target := mock.PolicyTarget{Database: "lake.orders", Table: "cards"}
	if kind == mock.MaskPolicy {
		target.Column = "number"
	}
	return mock.Policy{Kind: kind, Name: "cards", Enabled: true, Priority: "NORMAL", Targets: []mock.PolicyTarget{target}, Rules: rules}
}

func TestMasksAndFiltersKeepTheirOrderAndTheirText(t *testing.T) {
	t.Parallel()
	const sql, inHCL = "if({col} = '${x}',\n\t\"<é>\", '\\') ", `"if({col} = '$${x}',\n\t\"<é>\", '\\') "`
	config := func(order func([]string)) []string {
		masks := []string{`{ users = ["Bo", "ana"], mask = "CUSTOM", expression = ` + inHCL + ` }`, `{ groups = ["leads"], mask = "MASK_NULL" }`}
		filters := []string{`{ roles = ["z"] }`, `{ groups = [], filter = "1 = 2" }`, `{ groups = ["leads"], filter = ` + inHCL + ` }`}
		order(masks)
		order(filters)
		return []string{maskBlock(masks...), rowFilterBlock(filters...)}
	}
	asWritten := config(func([]string) {})
	for name, opts := range map[string]mock.Options{
		"defaults":  {PolicyEcho: mock.EchoWithDefaults, NoPolicyGetStatus: http.StatusNotFound, UniquePolicyResources: true},
		"null":      {PolicyEcho: mock.EchoNullForEmpty, NoPolicyGetStatus: http.StatusMethodNotAllowed, UniquePolicyNames: true},
		"reordered": {PolicyEcho: mock.EchoReordered, PolicyListIsBrief: true, PolicyIDsPerKind: true, PolicyRenameIgnored: true},
	} {
		t.Run(name, func(t *testing.T) {
			s := newTeamSite(t, opts)
			mask := cardsPolicy(mock.MaskPolicy, mock.PolicyItem{Users: []string{"ana", "bo"}, Mask: "CUSTOM", Expression: sql}, mock.PolicyItem{Groups: []string{"leads"}, Mask: "MASK_NULL"})
			filter := cardsPolicy(mock.FilterPolicy, mock.PolicyItem{Roles: []string{"z"}}, mock.PolicyItem{Groups: []string{"leads"}, Filter: sql})
			s.Inject(mock.Fault{Match: anyWrite, Drop: true, Commit: true})
			s.apply(asWritten...).Lacks("Warning")
			s.holdsDataPolicy(mask)
			s.holdsDataPolicy(filter)

			s.apply(config(slices.Reverse)...).Has("0 added, 2 changed, 0 destroyed").Lacks("Warning")
			s.wrote("PUT", "PUT") // so the data was never unprotected
			slices.Reverse(mask.Rules)
			slices.Reverse(filter.Rules)
			s.holdsDataPolicy(mask)
			s.holdsDataPolicy(filter)
			s.PlanIsEmpty()
		})
	}
}

func TestOrderChangedByHandIsDrift(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	config := maskBlock(`{ users = ["ana"], mask = "MASK_NONE" }`, hashForAll)
	s.apply(config)
	s.EditPolicy(1, func(p *mock.Policy) { slices.Reverse(p.Rules) })
	s.apply(config).Has("1 changed")
	tftest.Equal(t, "the first rule", s.PoliciesOf(mock.MaskPolicy)[0].Rules[0].Mask, "MASK_NONE")
}

func TestMasksAndFiltersAreValidatedAtPlan(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	out := s.planFails(
		namedPolicy("data_mask_policy", "wildcard", strings.Replace(onCards, "number", "*", 1), rulesInOrder(hashForAll)),
		namedPolicy("data_mask_policy", "custom", onCards, rulesInOrder(`{ users = ["ana"], mask = "CUSTOM" }`)),
		namedPolicy("row_filter_policy", "blank", onCardRows, rulesInOrder(`{ users = ["ana"], filter = "" }`)),
		namedPolicy("row_filter_policy", "nobody", onCardRows, rulesInOrder(`{ filter = "a = 1" }`)))
	s.errorOn(out, "iomete_data_mask_policy.wildcard").Has("takes no wildcards")
	s.errorOn(out, "iomete_data_mask_policy.custom").Has("needs an expression")
	s.errorOn(out, "iomete_row_filter_policy.blank").Has("would show every row")
	s.errorOn(out, "iomete_row_filter_policy.nobody").Has("is for nobody")
}

func TestReplacingAMaskSaysThatDataIsExposed(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	const exposed = "A replacement exposes data"
	config := []string{maskBlock(hashForAll), rowFilterBlock(`{ users = ["ana"], filter = "a = 1" }`)}
	s.apply(config...)

	s.plan(namedPolicy("data_mask_policy", "successor", onCards, rulesInOrder(`{ groups = ["public"], mask = "MASK" }`)), config[1]).
		Has("Warning: "+exposed, `takes the data mask policy "cards" off lake.orders.cards.number, and another puts`)
	s.plan(config[1]).Has("1 to destroy").Lacks("Warning")

	renamed := []string{strings.Replace(config[0], `name = "cards"`, `name = "pans"`, 1), config[1]}
	s.plan(renamed...).Has("1 to change").Lacks("Warning")
	s.do(1, renamed, "plan", "-replace="+aMask).Has("Error: " + exposed)
	s.Run("taint", aMask)
	s.plan(renamed...).Has("Warning: "+exposed, "everyone who may read lake.orders.cards.number sees all of it")
	s.Run("untaint", aMask)

	s.do(1, config, "plan", "-replace="+aRowFilter).Has("Error: "+exposed, "terraform taint")
	s.Run("taint", aRowFilter)
	s.apply(config...).Has("Warning: "+exposed, "everyone who may read lake.orders.cards sees all of it", "1 added, 0 changed, 1 destroyed")
	s.holdsDataPolicy(cardsPolicy(mock.FilterPolicy, mock.PolicyItem{Users: []string{"ana"}, Filter: "a = 1"}))
}

func TestIgnoredRenameIsReplacedWithoutALapse(t *testing.T) {
	s := newTeamSite(t, mock.Options{PolicyRenameIgnored: true})
	s.apply(maskBlock(hashForAll))
	renamed := strings.Replace(maskBlock(`{ groups = ["public"], mask = "MASK" }`), `name = "cards"`, `name = "pans"`, 1)
	s.applyFails(renamed).Has("cannot rename a data mask policy", "lifecycle { create_before_destroy = true }", "terraform taint")
	want := cardsPolicy(mock.MaskPolicy, mock.PolicyItem{Groups: []string{"public"}, Mask: "MASK"})
	s.holdsDataPolicy(want)
	s.stateHas(aMask, "name", `"cards"`)

	renamed = strings.Replace(renamed, "{\n", "{\nlifecycle { create_before_destroy = true }\n", 1)
	s.Run("taint", aMask)
	s.apply(renamed)
	s.wrote("POST", "DELETE")
	want.Name = "pans"
	s.holdsDataPolicy(want)
}

func TestRefusedSecondPolicyNamesTheFirst(t *testing.T) {
	s := newTeamSite(t, mock.Options{UniquePolicyResources: true})
	for _, p := range []mock.Policy{cardsPolicy(mock.MaskPolicy), cardsPolicy(mock.FilterPolicy), ordersRead()} {
		p.Name = "first"
		s.AddPolicy(p)
	}
	config := []string{maskBlock(hashForAll), rowFilterBlock(), dataPolicyBlock(onOrders, allowAna)}
	out := s.applyFails(config...)
	s.stateIsEmpty()
	for i, address := range []string{aMask, aRowFilter, aDataPolicy} {
		s.errorOn(out, address).Has(fmt.Sprintf(`policy "first", with the id %d, is on the same resources`, i+1), "import it by its id")
		config = append(config, importBlock(address, fmt.Sprint(i+1)))
	}
	s.apply(config...).Has("3 imported, 0 added, 3 changed")
	s.holdsDataPolicy(ordersRead())
}

func TestUpdateThatLosesAMaskIsUndone(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.apply(maskBlock(hashForAll))
	s.Inject(mock.Fault{Match: "^PUT ", Times: 1, Afterwards: func() { s.EditPolicy(1, func(p *mock.Policy) { p.Rules[0].Expression = "" }) }})
	s.applyFails(maskBlock(`{ groups = ["public"], mask = "CUSTOM", expression = "0" }`)).Has("The earlier version was put back")
	s.holdsDataPolicy(cardsPolicy(mock.MaskPolicy, mock.PolicyItem{Groups: []string{"public"}, Mask: "MASK_HASH"}))
}
