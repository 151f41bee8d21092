package statefile

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/textfile"
)

// providerAddress finds the address in module.a.provider["ADDRESS"].alias, or on its own.
var providerAddress = regexp.MustCompile(`(?:^|provider\[")([\w.:-]+/[\w-]+/[\w-]+)(?:$|"\])`)

// stateValues are the attributes that are kept, of all resource types together.
type stateValues struct {
	ID, Installation string
	BundleID         string `json:"bundle_id"`
	Owner            access.Actor
	Permissions      map[string][]string
	Users, Groups    map[string]map[string][]string

	parts []string // of the id
}

func (s *State) add(name string, doc *document) error {
	resources, err := doc.stateResources()
	if err != nil {
		return err
	}
	file := &traces{name: name, hosts: map[string]bool{}}
	s.files = append(s.files, file)
	for _, r := range resources {
		if err := s.addResource(r, file); err != nil {
			return err
		}
	}
	return nil
}

// addResource goes by the resource's type, because the provider works under any address.
func (s *State) addResource(r resource, file *traces) error {
	of := kind.Named(r.Type)
	if of == nil {
		return nil
	}
	if match := providerAddress.FindStringSubmatch(r.Provider); match != nil {
		s.sources[match[1]] = true
	}
	address := of.Name + "." + r.Name
	if r.Mode == "data" {
		address = "data." + address
	} else if r.Mode != "managed" {
		return fmt.Errorf("one %s in it is neither a resource nor a data source", of)
	}
	if r.module == "" {
		s.addresses[address] = true
	}
	if r.Mode == "data" || r.Values == nil {
		return nil
	}
	for _, attributes := range textfile.BeforeCodePage(r.Values) {
		if values, err := decodeStateValues(of, attributes); err == nil { // a wrong guess manages nothing that exists
			s.addObject(of, values)
		}
	}
	values, err := decodeStateValues(of, r.Values)
	if err == nil {
		s.addObject(of, values)
		file.add(of, values, r.private)
	}
	return err
}

func decodeStateValues(of *kind.Type, attributes json.RawMessage) (values stateValues, err error) {
	if err = json.Unmarshal(attributes, &values); err == nil {
		values.parts, err = of.Parse(values.ID)
	}
	switch {
	case strings.ContainsRune(values.ID, utf8.RuneError):
		// It would match nothing on the server, and so pass for unmanaged.
		return values, fmt.Errorf("the id of one %s in it is neither UTF-8 nor UTF-16. Save it again in one of those", of)
	case err != nil:
		return values, fmt.Errorf("one %s in it has no usable id", of)
	}
	values.ID = of.ID(values.parts...) // with any username in lower case
	return values, nil
}

func (s *State) addObject(of *kind.Type, values stateValues) {
	s.owners[object{of: of, id: values.ID}] = access.NewActor(values.Owner.Type, values.Owner.ID)
	grant := func(id string, p map[string][]string) { s.grants[id] = s.grants[id].Union(p) }
	switch of {
	case kind.Group, kind.GroupMember:
		s.groups[values.parts[0]] = true
	case kind.BundlePermission:
		s.grantedOn[values.parts[0]] = true
		grant(values.ID, values.Permissions)
	case kind.BundlePolicy:
		for name, p := range values.Users {
			grant(kind.BundlePermission.ID(values.ID, string(access.User), name), p)
		}
		for name, p := range values.Groups {
			grant(kind.BundlePermission.ID(values.ID, string(access.Group), name), p)
		}
	}
}
