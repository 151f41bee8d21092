package whocan

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/iomete"
)

// Verify returns the installation's answer to a question about a table or a column, with each disagreement
// between it and the policies. What the policies leave unknown is no disagreement. What the check does not
// answer stays as it was computed, with an error that says why.
func Verify(q *datapolicy.Question, person datapolicy.Person, check iomete.AccessCheck) (Person, error) {
	v := &verification{question: q, person: person, computed: q.Answer(person)}
	v.Person = newPerson(person.Name, v.computed)
	action, hasAction := check.Action(q.Access())
	var err error
	switch column := q.Object().Column; {
	case q.Access() != datapolicy.Select && hasAction:
		v.takeAction(action)
	case q.Access() != datapolicy.Select:
		err = fmt.Errorf("the check says nothing of %s", q.Access())
	case column != "":
		i := slices.IndexFunc(check.Columns, func(c iomete.CheckedColumn) bool { return strings.EqualFold(c.Column, column) })
		if i < 0 {
			err = fmt.Errorf("the check lists no column %q", column)
			break
		}
		v.takeColumns(check.Columns[i : i+1])
	default:
		err = v.takeTable(check.Columns, action, hasAction)
	}
	if err == nil {
		v.Doubts = []string{}
	}
	if err == nil && q.Access() == datapolicy.Select {
		v.takeRowFilter(check.RowFilter)
		if len(check.Columns) == 0 && action.Allowed {
			err = v.keepComputedMasks()
		}
	}
	v.Verified = new(err == nil)
	return v.Person, err
}

type verification struct {
	Person
	question *datapolicy.Question
	person   datapolicy.Person
	computed datapolicy.Answer
}

// compare notes a disagreement about something that the policies settle.
func (v *verification) compare(what, computed, checked string) {
	if computed != checked && computed != datapolicy.Unknowable {
		v.Disagreements = append(v.Disagreements, fmt.Sprintf("%s: the installation says %s, and the policies say %s", what, checked, computed))
	}
}

func decisionOf(allowed bool) datapolicy.Decision {
	if allowed {
		return datapolicy.Allowed
	}
	return datapolicy.Denied
}

// takeDecision drops the computed reasons if they led to another decision.
func (v *verification) takeDecision(decision datapolicy.Decision, cause iomete.CheckCause) {
	isReasoned := v.Decision == string(decision) || v.Decision == string(datapolicy.SomeColumns)
	if v.Decision, v.Part = string(decision), nil; decision == datapolicy.Denied {
		v.Masks = []Mask{}
	}
	if !isReasoned || len(v.Disagreements) > 0 {
		v.Reasons = []Reason{}
	}
	if len(v.Reasons) == 0 && cause.Policy.Name != "" {
		via := datapolicy.Via{Kind: datapolicy.ViaKind(cmp.Or(strings.ToLower(cause.Principal.Type), string(datapolicy.ViaUnknown))), Name: cause.Principal.Name}
		if via.Name == datapolicy.PublicGroup || via.Name == datapolicy.AnyUser {
			via = datapolicy.Via{Kind: datapolicy.ViaEveryone}
		} else if via.Kind == datapolicy.ViaUser {
			via.Name = ""
		}
		effect := map[bool]datapolicy.Effect{true: datapolicy.Denies, false: datapolicy.Allows}[decision == datapolicy.Denied]
		v.Reasons = []Reason{newReason(cause.Policy.ID.String(), cause.Policy.Name, effect, via)}
	}
}

func (v *verification) takeAction(action iomete.CheckedAction) {
	v.compare(v.question.Access(), string(v.computed.Decision), string(decisionOf(action.Allowed)))
	v.takeDecision(decisionOf(action.Allowed), action.CheckCause)
}

// takeTable goes by the columns. The check's word on the table as a whole counts only where no
// policy on some of the columns makes a difference, since it is not known what it means then.
func (v *verification) takeTable(columns []iomete.CheckedColumn, action iomete.CheckedAction, hasAction bool) error {
	hasAction = hasAction && v.question.OfColumn("").Answer(v.person).Decision == v.computed.Decision
	switch {
	case len(columns) == 0 && !hasAction:
		return errors.New("the check lists no columns. The table may not exist")
	case len(columns) == 0:
		v.takeAction(action)
		return nil
	}
	v.takeColumns(columns)
	switch {
	case !hasAction:
	case v.Decision == string(decisionOf(action.Allowed)):
		v.takeDecision(decisionOf(action.Allowed), action.CheckCause)
	case v.Decision == string(v.computed.Decision):
		v.takeAction(action)
	}
	return nil
}

func (v *verification) takeColumns(columns []iomete.CheckedColumn) {
	var denied []string
	masks := []Mask{}
	for _, column := range columns {
		computed := v.question.OfColumn(column.Column).Answer(v.person)
		v.compare("the column "+column.Column, string(computed.Decision), string(decisionOf(column.Allowed)))
		if !column.Allowed {
			denied = append(denied, column.Column)
			continue
		}
		mask := Mask{Column: column.Column, Mask: datapolicy.NoMask}
		if column.Mask != nil {
			mask.Mask, mask.Policy = column.Mask.Type, column.Mask.Policy.Name
		}
		expected := datapolicy.NoMask
		if len(computed.Masks) > 0 {
			expected = cmp.Or(computed.Masks[0].Value, expected)
		}
		if strings.HasPrefix(expected, mask.Mask+" ") {
			mask.Mask = expected // the check does not give the expression of a custom mask
		}
		if v.compare("the mask on "+column.Column, expected, mask.Mask); mask.Mask != datapolicy.NoMask {
			masks = append(masks, mask)
		}
	}
	slices.SortFunc(masks, func(a, b Mask) int { return cmp.Compare(a.Column, b.Column) })
	if len(denied) == 0 || len(denied) == len(columns) {
		v.takeDecision(decisionOf(len(denied) == 0), iomete.CheckCause{})
	} else {
		v.takeDecision(datapolicy.SomeColumns, iomete.CheckCause{})
		v.Part = new("all except " + datapolicy.ColumnsInWords(denied))
	}
	v.Masks = masks
}

// keepComputedMasks includes those on what the policies say that the person may not read, since the installation says otherwise.
func (v *verification) keepComputedMasks() error {
	masks := slices.Clone(v.computed.Masks)
	for i := range masks {
		masks[i].Unreadable = false
	}
	computed := newPerson(v.User, datapolicy.Answer{Masks: masks})
	if v.Masks, v.Doubts = computed.Masks, computed.Doubts; len(v.Masks) == 0 {
		return nil
	}
	return errors.New("the check lists no columns, so it says nothing of the masks. The table may not exist")
}

func (v *verification) takeRowFilter(checked *iomete.CheckedRowFilter) {
	const allRows = "all rows"
	if v.RowFilter = nil; v.Decision == string(datapolicy.Denied) {
		return
	}
	computed, filter := allRows, allRows
	if v.computed.RowFilter != nil {
		computed = cmp.Or(v.computed.RowFilter.Value, allRows)
	}
	if checked != nil && strings.TrimSpace(checked.Expression) != "" {
		filter = strings.TrimSpace(checked.Expression)
		v.RowFilter = &RowFilter{Filter: filter, Policy: checked.Policy.Name}
	}
	v.compare("the row filter", computed, filter)
}
