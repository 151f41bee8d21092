package review_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/review"
)

// Each release made its files in testdata from the mock's sample data. They are never edited.

func released(t *testing.T, version string) *review.Earlier {
	earlier, err := review.ReadEarlier(filepath.Join("testdata", "review-"+version+".json"))
	tftest.Equal(t, "the error", err, nil)
	return earlier
}

func serveSample(t *testing.T, opts mock.Options) *site {
	s := serve(t, opts)
	s.AddSample()
	return s
}

func TestSinceAReviewOfRelease020(t *testing.T) {
	t.Parallel()
	s, earlier := serveSample(t, mock.Options{}), released(t, "0.2.0")
	report := s.review(review.Options{Since: earlier})
	tftest.Equal(t, "the changes", changes(report), nil)
	printed(t, report.WriteTable).Has("saved no data policies, members of domains or catalogs, so those are not compared")

	s.RemoveGroupMember("Data Engineers", "engineer")
	s.SetRoles(mock.Group("analysts-group"), mock.IAMManager)
	s.AddDomain(mock.Domain{ID: "ops"}, mock.User("etl-bot"))
	s.DeletePolicy(2)
	tftest.Equal(t, "the changes", changes(s.review(review.Options{Since: earlier})), []string{
		"analyst uncertain gain IAM_MANAGER on the installation: through the group analysts-group; uncertain, because the earlier review may have left it out",
		"engineer loss ownership on the domain analytics: by leaving the group Data Engineers",
		"etl-bot uncertain gain ownership on the domain ops: named as the owner; uncertain, because the earlier review may have left it out",
	})

	for _, opts := range []review.Options{{User: "analyst"}, {Permission: "VIEW"}, {Domains: []string{"ops"}}} {
		opts.Since = earlier
		_, err := s.run(opts)
		tftest.Text(t, fmt.Sprint(err)).Has("other filters")
	}
	_, err := s.run(review.Options{Since: released(t, "0.2.0-user")})
	tftest.Text(t, fmt.Sprint(err)).Has("made with --user")
	tftest.Equal(t, "one user's changes", len(changes(s.review(review.Options{Since: released(t, "0.2.0-user"), User: "analyst"}))), 1)
	_, err = serveSample(t, mock.Options{IDSeed: 7}).run(review.Options{Since: earlier})
	tftest.Text(t, fmt.Sprint(err)).Has("another installation")
}

// Nothing in such a review tells it from one of an installation with one user.
func TestSinceAnAdminsOwnReviewOfRelease020(t *testing.T) {
	t.Parallel()
	s := serveSample(t, mock.Options{})
	s.SetRoles(mock.User("analyst"), mock.IAMManager)
	old, err := os.ReadFile("testdata/review-0.2.0-user.json")
	tftest.Equal(t, "the error", err, nil)
	earlier, err := review.DecodeEarlier(strings.NewReader(strings.Replace(string(old), `"admins": []`, `"admins": [{"user":"analyst","roles":["IAM_MANAGER"]}]`, 1)))
	tftest.Equal(t, "the error", err, nil)
	printed(t, s.review(review.Options{Since: earlier}).WriteTable).Has("etl-bot may gain").Lacks(" gains")
}

func TestTheKeysAndRowsOfRelease020Stay(t *testing.T) {
	t.Parallel()
	old, err := os.ReadFile("testdata/review-0.2.0.json")
	tftest.Equal(t, "the error", err, nil)
	rowsAndAdmins, _, _ := strings.Cut(strings.TrimPrefix(string(old), "{"), `"data_policies"`)
	printed(t, serveSample(t, mock.Options{}).review(review.Options{}).WriteJSON).
		Has(rowsAndAdmins+`"data_policies": [ {"id":"2","name":"analytics-data",`, `"findings": [`, `"left_out": []`, `"notes": [`)
}

func TestEveryReleasedReviewOpens(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"0.3.0"} {
		s, earlier := serveSample(t, mock.Options{}), released(t, version)
		tftest.Equal(t, "the changes", changes(s.review(review.Options{Since: earlier})), nil)

		s.DeletePolicy(4)
		s.RevokeCatalog("analytics", "analytics")
		s.RemoveGroupMember("Data Engineers", "engineer")
		printed(t, s.review(review.Options{Since: earlier}).WriteTable).Has(
			"Changes since the review of", "analyst gains all rows of analytics.sales.customers", "ownership of the domain analytics",
			"every access on analytics.*", "membership of the domain analytics", "the catalog is taken from the domain",
		)
	}
}
