// Command picture takes the README's picture of a review: the mock's sample data, a quarter after an earlier review.
// It needs Chromium. Run it from the top of the repository:
//
//	go run ./internal/dev/picture
//
// To look at the page itself, with as many more domains as you like, add -keep DIR -domains 100.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
	"terraform-provider-iomete/internal/review"
)

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	picture := flag.String("out", "internal/dev/picture/report.png", "the picture")
	browser := flag.String("browser", "chromium", "Chromium or Chrome")
	keep := flag.String("keep", "", "a new folder in which to keep the review")
	domains := flag.Int("domains", 0, "how many domains to add to the sample")
	flag.Parse()
	scratch, err := os.MkdirTemp("", "picture")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	dir, err := filepath.Abs(cmp.Or(*keep, filepath.Join(scratch, "second")))
	if err == nil {
		err = writeTwoReviews(ctx, *domains, filepath.Join(scratch, "first"), dir)
	}
	if err != nil {
		return err
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--user-data-dir=" + filepath.Join(scratch, "profile"), "--hide-scrollbars", "--window-size=1000,1040", "--screenshot=" + *picture,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise
	}
	output, err := exec.CommandContext(ctx, *browser, append(args, "file://"+filepath.Join(dir, "report.html"))...).CombinedOutput() //nolint:gosec // The developer names it.
	if err != nil {
		return fmt.Errorf("cannot run %s: %w\n%s", *browser, err, output)
	}
	return nil
}

func writeTwoReviews(ctx context.Context, domains int, first, second string) error {
	s := mock.New(mock.Options{PageCap: rest.PageSize})
	s.AddSample()
	for i := range domains {
		addTeam(s, fmt.Sprintf("team-%03d", i))
	}
	server := httptest.NewServer(s)
	defer server.Close()
	opts := review.Options{ForFolder: true, Version: "dev", Now: time.Now().AddDate(0, -3, 0)}
	err := writeReview(ctx, server.URL, opts, first)
	if err != nil {
		return err
	}

	analytics, _ := s.Domain("analytics")
	s.SetGrant(analytics.BundleID, mock.User("etl-bot"), mock.Permissions{"DOMAIN": {"CREATE_SPARK_JOB"}})
	s.SetGrant(analytics.BundleID, mock.User("marketing.lead"), mock.Permissions{"DOMAIN": {"VIEW_SECRETS"}})
	s.EditPolicy(2, func(p *mock.Policy) { p.Allow[0].Users = []string{"marketing.lead"} })
	if opts.Since, err = review.ReadEarlier(first); err != nil {
		return err
	}
	opts.Now = time.Now()
	return writeReview(ctx, server.URL, opts, second)
}

// addTeam adds a domain with 50 people, a bundle, a namespace and a catalog.
func addTeam(s *mock.Server, id string) {
	leads, people := mock.Group(id+"-leads"), mock.Group(id)
	s.AddUser(id+".lead", leads.ID)
	for i := range 49 {
		s.AddUser(fmt.Sprint(id, ".user", i), people.ID)
	}
	s.SetGrant(s.AddDomain(mock.Domain{ID: id}, leads), people, mock.Permissions{"DOMAIN": {"CREATE_COMPUTE", "CREATE_SPARK_JOB", "VIEW_DATA_CATALOG"}})
	s.AddMember(id, people)
	s.SetGrant(s.AddBundle(id, "jobs", mock.User(id+".user0")), people, mock.Permissions{"COMPUTE": {"CONSUME", "VIEW"}, "SPARK_JOB": {"RUN", "VIEW"}})
	s.SetGrant(s.AddNamespace(id, id, mock.DefaultPlane), people, mock.Permissions{"NAMESPACE": {"USE"}})
	s.AddCatalogs(id)
	s.GrantCatalog(id, id)
	s.AddPolicy(mock.Policy{
		Name: id, Enabled: true, Resources: []mock.PolicyResource{{Databases: []string{id + ".*"}, Tables: []string{"*"}, Columns: []string{"*"}}},
		Allow: []mock.PolicyItem{{Groups: []string{people.ID}, Accesses: []string{"SELECT"}}, {Groups: []string{leads.ID}, Accesses: []string{"ALL"}}},
	})
}

func writeReview(ctx context.Context, host string, opts review.Options, dir string) error {
	config := rest.Defaults()
	config.Host, config.Token = host, mock.Token(mock.Admin)
	client, err := iomete.New(config)
	if err != nil {
		return err
	}
	defer client.Close()
	report, err := review.Run(ctx, client, opts)
	if err != nil {
		return err
	}
	return report.WriteFolder(ctx, dir)
}
