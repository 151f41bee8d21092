package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"terraform-provider-iomete/internal/mock"
)

// teamsExample is measured as it stands, with a teams.yaml of many teams. The path is from the repository's root.
const teamsExample = "examples/guides/teams/main.tf"

// instancesPerTeam counts a group with two members, a domain with three, a namespace, a catalog and three policies.
const instancesPerTeam = 12

// team is named after its domain, and has what the example's larger team has.
type team string

func (t team) named(suffix string) string { return string(t) + "-" + suffix }

func (t team) analysts() mock.Actor { return mock.Group(t.named("analysts")) }
func (t team) bot() mock.Actor      { return mock.User(t.named("bot")) }
func (t team) people() []string     { return []string{t.named("analyst"), t.named("lead")} }
func (t team) catalog() string      { return "catalog_" + string(t) }

var engineers = mock.Group("Data Engineers")

// namesBy is permission names, accesses or usernames, by the name of a user or group.
type namesBy map[string][]string

type actorsYAML struct {
	Groups namesBy `json:"groups"`
	Users  namesBy `json:"users"`
}

type teamYAML struct {
	actorsYAML
	Owner         string                `json:"owner"`
	ManagedGroups namesBy               `json:"managed_groups"`
	Namespaces    []string              `json:"namespaces"`
	Catalogs      map[string]actorsYAML `json:"catalogs"`
}

// prepare adds what a team needs beforehand, and returns its entry in teams.yaml.
func (t team) prepare(server *mock.Server) teamYAML {
	server.AddUsers(append(t.people(), t.bot().ID)...)
	server.AddGroups(t.named("leads"), engineers.ID)
	server.AddClusterNamespaces(mock.DefaultPlane, t.named("compute"))
	server.AddCatalogs(t.catalog())
	toAll := func(names ...string) actorsYAML {
		return actorsYAML{Groups: namesBy{t.analysts().ID: names, engineers.ID: names}, Users: namesBy{t.bot().ID: names}}
	}
	return teamYAML{
		actorsYAML:    toAll(grant["DOMAIN"]...),
		Owner:         t.named("leads"),
		ManagedGroups: namesBy{t.analysts().ID: t.people()},
		Namespaces:    []string{t.named("compute")},
		Catalogs:      map[string]actorsYAML{t.catalog(): toAll("SELECT")},
	}
}

func (t team) check(server *mock.Server) error {
	domain, exists := server.Domain(string(t))
	if !exists {
		return fmt.Errorf("the server has no domain %q", t)
	}
	toAll := func(p mock.Permissions) map[mock.Actor]mock.Permissions {
		return map[mock.Actor]mock.Permissions{t.analysts(): p, engineers: p, t.bot(): p}
	}
	namespaceBundle := server.NamespaceBundle(domain.ID, t.named("compute"), mock.DefaultPlane)
	return errors.Join(
		same("group members", server.GroupMembers(t.analysts().ID), t.people()),
		same("members", server.Members(domain.ID), []mock.Actor{t.analysts(), engineers, t.bot()}),
		same("grants", server.Grants(domain.BundleID), toAll(grant)),
		same("namespace grants", server.Grants(namespaceBundle), toAll(mock.Permissions{"NAMESPACE": {"USE"}})),
		same("catalogs", server.DomainCatalogs(domain.ID), []string{t.catalog()}),
	)
}

func teams(n int) module {
	var all []team
	for i := range n {
		all = append(all, team(fmt.Sprint("team", i)))
	}
	return module{
		name: fmt.Sprintf("%d teams (%d resources)", n, n*instancesPerTeam), instances: n * instancesPerTeam,
		prepare: func(server *mock.Server) (map[string]string, error) {
			entries := map[team]teamYAML{}
			for _, t := range all {
				entries[t] = t.prepare(server)
			}
			config, readErr := os.ReadFile(teamsExample)
			yaml, err := json.Marshal(entries) // JSON is YAML
			return map[string]string{"main.tf": string(config), "teams.yaml": string(yaml)}, errors.Join(readErr, err)
		},
		check: func(server *mock.Server) error {
			for _, t := range all {
				if err := t.check(server); err != nil {
					return fmt.Errorf("%s: %w", t, err)
				}
			}
			return same("number of data access policies", len(server.Policies()), n)
		},
	}
}
