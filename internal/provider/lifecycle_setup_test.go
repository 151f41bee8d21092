package provider_test

import (
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/acctest"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/provider"
	"terraform-provider-iomete/internal/rest"
)

// target is where a life-cycle test runs: a mock, or with -live the installation in the environment.
type target struct {
	t               *testing.T
	mock            *mock.Server // nil if live
	domain          string       // a new id
	me, user, group mock.Actor
}

func newTarget(t *testing.T) *target {
	t.Helper()
	g := &target{t: t, domain: acctest.RandomWithPrefix("tfacc"), user: ana, group: team}
	if *live {
		g.user, g.group = mock.User(strings.ToLower(os.Getenv("IOMETE_LIVE_USER"))), mock.Group(os.Getenv("IOMETE_LIVE_GROUP"))
		if g.user.ID == "" || g.group.ID == "" {
			t.Fatal("Set IOMETE_LIVE_USER and IOMETE_LIVE_GROUP to a user and a group that exist. They get access to the test's domains.")
		}
	} else {
		g.mock, _ = newInstallation(mock.Options{})
		server := httptest.NewServer(g.mock)
		t.Cleanup(server.Close)
		t.Setenv(rest.EnvHost, server.URL)
		t.Setenv(rest.EnvToken, mock.Token(mock.Admin))
	}
	client := g.client()
	name, err := client.Username(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	g.me = mock.User(name)
	t.Logf("Using the installation %s as %s, and the domain id %s", client.Address(), name, g.domain)
	return g
}

// client returns one that remembers nothing.
func (g *target) client() *iomete.Client {
	config, err := rest.FromEnvironment("test")
	if err != nil {
		g.t.Fatal(err)
	}
	client, err := iomete.New(config)
	if err != nil {
		g.t.Fatal(err)
	}
	g.t.Cleanup(client.Close)
	return client
}

func (g *target) test(steps ...resource.TestStep) {
	g.t.Helper()
	tftest.UseCLI(g.t)
	g.t.Setenv("TF_ACC_PROVIDER_HOST", "terraform.local")
	g.t.Setenv("TF_ACC_PROVIDER_NAMESPACE", "community")
	resource.UnitTest(g.t, resource.TestCase{
		ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){
			"iomete": func() (tfprotov6.ProviderServer, error) { return provider.Server(provider.New("test")), nil },
		},
		Steps:        steps,
		CheckDestroy: g.holds(nil),
	})
}

// contents is what the server holds in the test's domain.
type contents struct {
	Name, Description, Color string
	Owner                    mock.Actor
	Members                  []mock.Actor // but for the token's user, whom a real installation may add
	Grants                   grants
	Bundles                  map[string]bundleContents
}

type bundleContents struct {
	Description string
	Owner       mock.Actor
	Grants      grants
}

// holds checks the server. Nil means that the domain does not exist.
func (g *target) holds(want *contents) resource.TestCheckFunc {
	return func(*terraform.State) (err error) {
		var got *contents
		if g.mock != nil {
			got = g.mockContents()
		} else if got, err = g.liveContents(g.t.Context()); err != nil {
			return err
		}
		inOrder := cmpopts.SortSlices(func(a, b mock.Actor) bool { return a.Type+a.ID < b.Type+b.ID })
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), inOrder); diff != "" {
			return fmt.Errorf("the server (-want +got):\n%s", diff)
		}
		return nil
	}
}

func (g *target) mockContents() *contents {
	d, exists := g.mock.Domain(g.domain)
	if !exists {
		return nil
	}
	c := &contents{d.Name, d.Description, d.Color, g.mock.Bundle(d.BundleID).Owner, g.mock.Members(d.ID), g.mock.Grants(d.BundleID), map[string]bundleContents{}}
	for _, b := range g.mock.Bundles(d.ID) {
		if b.ID != d.BundleID {
			c.Bundles[b.Name] = bundleContents{b.Description, b.Owner, g.mock.Grants(b.ID)}
		}
	}
	return c
}

// liveContents leaves out what a real installation may make by itself: other bundles, and grants to the token's user.
func (g *target) liveContents(ctx context.Context) (*contents, error) {
	client := g.client()
	actor := func(a access.Actor) mock.Actor { return mock.Actor{ID: a.ID, Type: string(a.Type)} }
	grantsOn := func(bundleID string) (grants, error) {
		held, err := client.BundleGrants(ctx, bundleID)
		all := grants{}
		for _, a := range held.Holders() {
			all[actor(a)] = perms(held[a].Permissions)
		}
		delete(all, g.me)
		return all, err
	}
	d, err := client.Domain(ctx, g.domain)
	if failure.Is(err, failure.NotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	c := &contents{Name: d.Name, Description: d.Description, Color: d.Color, Owner: actor(d.Owner)}
	if c.Grants, err = grantsOn(d.BundleID); err != nil {
		return nil, err
	}
	members, err := client.Members(ctx, d.ID)
	if err != nil {
		return nil, err
	}
	for _, a := range members {
		if actor(a) != g.me {
			c.Members = append(c.Members, actor(a))
		}
	}
	b, err := client.BundleNamed(ctx, d.ID, "jobs")
	if failure.Is(err, failure.NotFound) {
		return c, nil
	} else if err != nil {
		return nil, err
	}
	held, err := grantsOn(b.ID)
	c.Bundles = map[string]bundleContents{b.Name: {b.Description, actor(b.Owner), held}}
	return c, err
}

// imports returns the steps that import each resource by its id and, where the CLI can, by its identity.
func (g *target) imports(addresses ...string) (steps []resource.TestStep) {
	for _, address := range addresses {
		steps = append(steps, resource.TestStep{
			ResourceName: address, ImportState: true, ImportStateVerify: true, ImportStateVerifyIgnore: []string{"deletion_protection"},
		})
		if tftest.HasIdentity(g.t) {
			steps = append(steps, resource.TestStep{ResourceName: address, ImportState: true, ImportStateKind: resource.ImportBlockWithResourceIdentity})
		}
	}
	return steps
}
