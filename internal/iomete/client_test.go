package iomete_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/reconcile"
	"terraform-provider-iomete/internal/rest"
)

func TestMain(m *testing.M) { tftest.Main(m) }

func serve(tb testing.TB, handler http.Handler) rest.Config {
	tb.Helper()
	server := httptest.NewServer(handler)
	tb.Cleanup(server.Close)
	return settingsFor(server.URL)
}

func settingsFor(host string) rest.Config {
	config := rest.Defaults()
	config.Host, config.Token, config.RetryWait = host, mock.Token(mock.Admin), time.Microsecond
	return config
}

func connect(tb testing.TB, config rest.Config) *iomete.Client {
	tb.Helper()
	c, err := iomete.New(config)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(c.Close)
	return c
}

func requireKind(t *testing.T, err error, kind failure.Kind, phrases ...string) {
	t.Helper()
	if failure.KindOf(err) != kind || kind == "" && err != nil {
		t.Fatalf("want %q, got %q: %v", kind, failure.KindOf(err), err)
	} else if err != nil {
		tftest.Text(t, err.Error()).Has(phrases...)
	}
}

func TestLongListIsRefusedAtOnce(t *testing.T) {
	for name, c := range map[string]struct {
		body     string
		requests int
	}{
		"sent":   {"[" + strings.Repeat(`{},`, 100_000) + "{}]", 2}, // page 1 is on its way while page 0 is decoded
		"stated": {`{"items":[{"id":"a","name":"a"}],"total":100001}`, 1},
	} {
		t.Run(name, func(t *testing.T) {
			m := mock.New(mock.Options{})
			m.Inject(mock.Fault{Status: 200, Body: c.body})
			_, err := connect(t, serve(t, m)).BareDomains(t.Context())
			requireKind(t, err, failure.TooLarge, "over 100000 entries")
			tftest.Equal(t, "the requests", m.Count(""), c.requests)
		})
	}
}

func TestSharedReadIsMadeOnceAndKeepsNoError(t *testing.T) {
	m := mock.New(mock.Options{})
	m.Inject(mock.Fault{Status: 401, Times: 1})
	c := connect(t, serve(t, m))
	requireKind(t, c.RequireFlag(t.Context()), failure.Unauthorized)
	_, err := parallel.Map(t.Context(), c, make([]int, 50), func(ctx context.Context, _ int) (int, error) { return 0, c.RequireFlag(ctx) })
	requireKind(t, err, "")
	tftest.Equal(t, "the requests", m.Count(""), 2)
}

func TestSharedListingIsNeverOlderThanAWrite(t *testing.T) {
	m := mock.New(mock.Options{ActorRoute: mock.ActorRouteAbsent})
	bundle := m.AddDomain(mock.Domain{ID: "sales"}, mock.User("lead"))
	m.SetGrant(bundle, mock.User("bo"), mock.Permissions{"NAMESPACE": {"USE"}})
	c := connect(t, serve(t, m))
	var actors []access.Actor
	for _, name := range strings.Fields("a b c d e f g h i j k l m n o p q r s t u v w x y z") {
		actors = append(actors, access.NewActor(access.User, name))
	}
	want := access.Permissions{"COMPUTE": {"VIEW"}}
	_, err := parallel.Map(t.Context(), c, actors, func(ctx context.Context, a access.Actor) (iomete.ActorGrants, error) {
		have, err := c.ReadGrant(ctx, bundle, a)
		if err == nil {
			_, err = reconcile.Grants(ctx, c, bundle, iomete.BundleGrants{a: have}, access.Grants{a: want})
		}
		if err == nil {
			have, err = c.ReadGrant(ctx, bundle, a)
		}
		if !have.Permissions.Equal(want) {
			t.Errorf("after the write, %v holds %v", a, have)
		}
		return have, err
	})
	requireKind(t, err, "")
	tftest.Equal(t, "the writes", len(m.Writes()), len(actors))
}
