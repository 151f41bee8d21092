package access_test

import (
	"testing"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/dev/tftest"
)

type perms = access.Permissions

func TestPermissionsHaveOneForm(t *testing.T) {
	got := access.NewPermissions(map[string][]string{"A": {"y", "x", "y"}, "B": {}, "C": nil})
	tftest.Equal(t, "the normal form", map[string][]string(got), map[string][]string{"A": {"x", "y"}})
}

func TestDiffSortsByKindOfWrite(t *testing.T) {
	have := perms{"same": {"a"}, "wider": {"a"}, "swapped": {"a", "b"}, "narrower": {"a", "b"}, "dropped": {"a"}}
	want := perms{"same": {"a"}, "wider": {"a", "b"}, "swapped": {"b", "c"}, "narrower": {"b"}, "added": {"z"}}
	got := access.Diff(have, want)
	var words []string
	for _, p := range []perms{got.Added, got.Widened, got.Swapped, got.Narrowed, got.Dropped} {
		words = append(words, p.String())
	}
	tftest.Equal(t, "the change", words, []string{
		"z on added", "a and b on wider", "b and c on swapped", "b on narrower", "a on dropped",
	})
}

func TestPermissionsAreWorded(t *testing.T) {
	for want, p := range map[string]perms{
		"nothing": {},
		"VIEW on COMPUTE; CREATE_COMPUTE, LIST_SECRETS and VIEW_SECRETS in the domain": {"COMPUTE": {"VIEW"}, "DOMAIN": {"CREATE_COMPUTE", "LIST_SECRETS", "VIEW_SECRETS"}},
		`"A and B" and "\x1b[2J" on "two\nlines"`:                                      {"two\nlines": {"A and B", "\x1b[2J"}},
	} {
		tftest.Equal(t, "the words", p.String(), want)
	}
}

func TestOnlyUsernamesIgnoreCase(t *testing.T) {
	tftest.Equal(t, "a user", access.NewActor(access.User, "Ana.Silva").ID, "ana.silva")
	tftest.Equal(t, "a group", access.NewActor(access.Group, "Data Team").ID, "Data Team")
}

func TestOnlyANearMissIsSuggested(t *testing.T) {
	listed := []string{"CREATE_SPARK_JOB", "CREATE_COMPUTE", "VIEW_SECRETS", "LIST_SECRETS", "DELETE", "RUN"}
	for typed, want := range map[string]string{
		"CREATE_COMPUT": "CREATE_COMPUTE", "create_compute": "CREATE_COMPUTE", "Create Compute": "CREATE_COMPUTE", "view-secret": "VIEW_SECRETS",
		"EXECUTE": "", "*": "", "VIEW": "", "MANAGE_SECRETS": "", "RUM": "",
	} {
		tftest.Equal(t, typed, access.NearMiss(typed, listed), want)
	}
}
