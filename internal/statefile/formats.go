package statefile

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"terraform-provider-iomete/internal/access"
)

var errOtherJSON = errors.New("it is JSON, but not a state")

// present notes that a key is there, and keeps nothing of its value.
type present bool

func (p *present) UnmarshalJSON([]byte) error {
	*p = true
	return nil
}

// document has the keys of both formats, and of the files that are mistaken for them.
type document struct {
	// terraform state pull
	Version   int
	Lineage   present
	Resources []struct {
		Module, Mode, Type, Name, Provider string
		Instances                          []struct{ Attributes json.RawMessage }
	}

	// terraform show -json, which prints only the format's version for an empty state
	FormatVersion string `json:"format_version"`
	Values        struct {
		RootModule shownModule `json:"root_module"`
	}

	PlannedValues   present `json:"planned_values"`
	EncryptedData   present `json:"encrypted_data"`
	Backend         present
	ProviderSchemas present `json:"provider_schemas"`
	Valid           present // terraform validate -json
}

type shownModule struct {
	Address   string
	Resources []struct {
		Mode, Type, Name string
		ProviderName     string `json:"provider_name"`
		Values           json.RawMessage
	}
	ChildModules []shownModule `json:"child_modules"`
}

// resource is one instance, from either format.
type resource struct {
	module, mode, resourceType, label, provider string
	attributes                                  json.RawMessage
}

func (d document) resources() (all []resource, err error) {
	switch {
	case bool(d.PlannedValues):
		return nil, errors.New("it is a plan")
	case bool(d.EncryptedData):
		return nil, errors.New("it is encrypted")
	case bool(d.Backend):
		return nil, errors.New("it holds a backend's settings, not its resources")
	case bool(d.ProviderSchemas || d.Valid):
		return nil, errOtherJSON
	case strings.HasPrefix(d.FormatVersion, "1."):
		return d.Values.RootModule.resources(), nil
	case !bool(d.Lineage):
		return nil, errOtherJSON
	case d.Version != 4:
		return nil, errors.New("its format is not version 4, which Terraform has written since 0.12")
	}
	for _, r := range d.Resources {
		block := resource{module: r.Module, mode: r.Mode, resourceType: r.Type, label: r.Name, provider: r.Provider}
		all = append(all, block) // a block with no instance still has its label
		for _, instance := range r.Instances {
			block.attributes = instance.Attributes
			all = append(all, block)
		}
	}
	return all, nil
}

func (m shownModule) resources() (all []resource) {
	for _, r := range m.Resources {
		all = append(all, resource{module: m.Address, mode: r.Mode, resourceType: r.Type, label: r.Name, provider: r.ProviderName, attributes: r.Values})
	}
	for _, child := range m.ChildModules {
		all = append(all, child.resources()...)
	}
	return all
}

// providerAddress finds the address in module.a.provider["ADDRESS"].alias, or on its own.
var providerAddress = regexp.MustCompile(`(?:^|provider\[")([\w.:-]+/[\w-]+/[\w-]+)(?:$|"\])`)

// addResource goes by the resource's type, because the provider works under any address.
func (s *State) addResource(r resource) error {
	switch r.resourceType {
	case Domain, Member, Namespace, Catalog, Bundle, Grant, Policy, DataPolicy:
	default:
		return nil
	}
	if match := providerAddress.FindStringSubmatch(r.provider); match != nil {
		s.sources[match[1]] = true
	}
	address := r.resourceType + "." + r.label
	if r.mode == "data" {
		address = "data." + address
	} else if r.mode != "managed" {
		return fmt.Errorf("one %s in it is neither a resource nor a data source", r.resourceType)
	}
	if r.module == "" {
		s.addresses[address] = true
	}
	if r.mode == "data" || r.attributes == nil {
		return nil
	}
	for _, attributes := range beforeCodePage(r.attributes) {
		_ = s.addObject(r.resourceType, attributes) // a wrong guess manages nothing that exists
	}
	return s.addObject(r.resourceType, r.attributes)
}

func (s *State) addObject(resourceType string, attributes json.RawMessage) error {
	var values struct {
		ID            string
		BundleID      string `json:"bundle_id"`
		Users, Groups map[string]present
	}
	errNoID := fmt.Errorf("one %s in it has no usable id", resourceType)
	if json.Unmarshal(attributes, &values) != nil || values.ID == "" {
		return errNoID
	}
	id := values.ID
	if strings.ContainsRune(id, utf8.RuneError) {
		// It would match nothing on the server, and so pass for unmanaged.
		return fmt.Errorf("the id of one %s in it is neither UTF-8 nor UTF-16. Save it again in one of those", resourceType)
	}
	switch resourceType {
	case Grant, Member:
		scope, actor, err := access.ParseScopedID(id, access.CheckName)
		if err != nil {
			return errNoID
		}
		id = access.ScopedID(scope, actor) // with the username in lower case
		if resourceType == Grant {
			s.grantedOn[scope] = true
		}
	case Domain:
		if values.BundleID != "" {
			s.domainBundles[id] = append(s.domainBundles[id], values.BundleID)
		}
	case Policy:
		for name := range values.Users {
			s.policyEntries[access.ScopedID(id, access.NewActor(access.User, name))] = true
		}
		for name := range values.Groups {
			s.policyEntries[access.ScopedID(id, access.NewActor(access.Group, name))] = true
		}
	}
	s.objects[object{resourceType: resourceType, id: id}] = true
	return nil
}
