package provider_test

import (
	"net/http"
	"slices"

	"pgregory.net/rapid"

	"terraform-provider-iomete/internal/mock"
)

func oneOf[T any](t *rapid.T, label string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, label)
}

func sometimes(t *rapid.T, label string) bool { return rapid.Bool().Draw(t, label) }

// drawSwitches answers each open question up to the last that bears on a grant. The flag stays on.
func drawSwitches(t *rapid.T) mock.Options {
	opts := mock.Options{
		PageCap:          oneOf(t, "page cap", 20, 2),
		ListsPermissions: sometimes(t, "lists permissions"),
		NoBundleRoute:    sometimes(t, "no bundle route"),
	}
	for _, q := range mock.Questions[:lastAccessQuestion] {
		q.Answers[rapid.IntRange(0, len(q.Answers)-1).Draw(t, q.Title)].Apply(&opts)
	}
	opts.FlagOff, opts.NewDomainDenies = false, 0
	return opts
}

// drawPermissions draws from few names, so that the old and the new set often overlap. A set may be empty.
func drawPermissions(t *rapid.T) perms {
	p := perms{}
	for _, row := range [][]string{{"DOMAIN", "LIST_SECRETS", "VIEW_SECRETS", "CREATE_COMPUTE"}, {"COMPUTE", "VIEW", "CONSUME"}, {"NAMESPACE", "USE"}} {
		if asset := row[0]; oneOf(t, asset, false, true, true) {
			p[asset] = slices.DeleteFunc(row[1:], func(name string) bool { return sometimes(t, "without "+name) })
			slices.Sort(p[asset])
		}
	}
	return p
}

func drawFault(t *rapid.T) mock.Fault {
	const page = "<html>a proxy</html>"
	f := oneOf(t, "fault",
		mock.Fault{Drop: true}, mock.Fault{Drop: true, Commit: true},
		mock.Fault{Status: 500}, mock.Fault{Status: 500, Commit: true},
		mock.Fault{Status: 503}, mock.Fault{Status: 504, Commit: true},
		mock.Fault{Status: 400}, mock.Fault{Status: 403}, mock.Fault{Status: 429}, mock.Fault{Status: 204},
		mock.Fault{Status: 400, Body: page}, mock.Fault{Status: 400, Body: `{"message":"a gateway"}`},
		mock.Fault{Status: 404, Body: page}, mock.Fault{Status: 200, Body: page},
	)
	f.Match = oneOf(t, "method", "", http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete, "^[PD]")
	f.Skip, f.Times = oneOf(t, "skip", 0, 0, 1, 2, 3, 5, 8), oneOf(t, "times", 1, 2, 0)
	return f
}
