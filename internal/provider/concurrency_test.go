package provider_test

import (
	"fmt"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// Terraform works on ten resources at once, so one's write can shift the pages of another's list.
func TestWritesDoNotDisturbTheListsOfTheSameRun(t *testing.T) {
	t.Parallel()
	const n = 12
	count := fmt.Sprint("count = ", n)
	config := []string{
		block("resource", "domain", count, `id = "d${count.index}"`, ownedBy(leads), "deletion_protection = false"),
		block("resource", "domain_member", count, `domain_id = "sales"`, `actor_type = "USER"`, `actor_id = "u${count.index}"`),
		block("resource", "bundle", count, `domain_id = "sales"`, `name = "b${count.index}"`, ownedBy(leads)),
		manyGrants(n),
	}
	for name, opts := range map[string]mock.Options{
		"all routes":              {PageCap: 5},
		"only the guide's routes": {PageCap: 5, Paging: mock.PagedWithoutTotal, ActorRoute: mock.ActorRouteAbsent, NoBundleRoute: true},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, opts)
			s.addUsers(n)
			s.Inject(mock.Fault{Match: `[?&]page=[1-9]`, Delay: 20 * time.Millisecond})
			s.apply(config...).Has(fmt.Sprint(4*n, " added")).Lacks("Warning")
			tftest.Equal(t, "the grants and the members", len(s.Grants(s.bundle))+len(s.Members("sales")), 2*n)
			s.apply().Has(fmt.Sprint(4*n, " destroyed"))
			s.holds(nil)
			tftest.Equal(t, "the members", s.Members("sales"), nil)
		})
	}
}
