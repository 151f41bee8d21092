package iomete

import (
	"context"
	"net/http"
	"strings"

	json "github.com/go-json-experiment/json/v1"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

var getAccessCheck = route("iam", http.MethodGet, dataSecurityPath+"/users/{user}/access", "who-can --verify needs IOMETE 4.0.2").needing(DataSecurityRole)

// AccessCheck is the installation's own answer to what one user may do with one table.
// It comes from the engine that Spark uses, up to 20 seconds behind a change.
type AccessCheck struct {
	Actions   []CheckedAction   `json:"actions"`
	Columns   []CheckedColumn   `json:"columns"`
	RowFilter *CheckedRowFilter `json:"rowFilter"` // nil for all rows
}

// CheckedAction says whether one action on the table is allowed.
type CheckedAction struct {
	Action  string `json:"action"`
	Allowed bool   `json:"allowed"`
	CheckCause
}

// CheckedColumn says whether a column may be selected, and how it is masked.
type CheckedColumn struct {
	Column  string       `json:"column"`
	Allowed bool         `json:"allowed"`
	Mask    *CheckedMask `json:"mask"` // nil if no mask applies
}

// CheckedMask is the mask that applies. Its type may be MASK_NONE.
type CheckedMask struct {
	Type string `json:"type"`
	CheckCause
}

// CheckedRowFilter is the row filter that applies.
type CheckedRowFilter struct {
	Expression string `json:"expression"`
	CheckCause
}

// CheckCause is the policy that decided, and the user, group or role that its rule names. Both are zero if none did.
type CheckCause struct {
	Policy struct {
		ID   json.Number `json:"id"`
		Name string      `json:"name"`
		Type string      `json:"type"` // ACCESS, MASK, ROW_FILTER, and probably others for tag policies
	} `json:"policy"`
	Principal struct {
		Type string `json:"type"`
		Name string `json:"name"`
	} `json:"principal"`
}

// MissingField implements rest.Reply.
func (a AccessCheck) MissingField() string {
	if len(a.Actions) == 0 {
		return "actions"
	}
	return ""
}

// Action finds the answer for an access such as CREATE_DATABASE. Only the spelling "select" is
// known for certain, so case and separators do not count, and the answer may be missing.
func (a AccessCheck) Action(name string) (_ CheckedAction, found bool) {
	joined := strings.NewReplacer("_", "", "-", "", " ", "").Replace
	for _, action := range a.Actions {
		if strings.EqualFold(joined(action.Action), joined(name)) {
			return action, true
		}
	}
	return CheckedAction{}, false
}

// CheckAccess asks the installation, which logs the question. database is catalog.database.
// The error is NotFound if there is no such user, and NoAccessCheck if the installation seems to lack the route.
func (c *Client) CheckAccess(ctx context.Context, username, database, table string) (AccessCheck, error) {
	catalog, database, _ := strings.Cut(database, ".")
	request := getAccessCheck.at(username).Where("catalog", catalog).Where("database", database).Where("table", table)
	answer, err := rest.Get[AccessCheck](ctx, c.rest, request)
	if !rest.IsRouteMissing(err) {
		return answer, err
	}
	user := access.NewActor(access.User, username)
	if exists, userErr := c.ActorExists(ctx, user); userErr == nil && !exists {
		return AccessCheck{}, failure.Errorf(failure.NotFound, "there is no %s", user)
	}
	return AccessCheck{}, failure.Errorf(failure.NoAccessCheck, "the installation's own check needs IOMETE 4.0.2 or later, and a table that exists: %v", err)
}
