package statefile

import (
	"encoding/json"
	"errors"
	"strings"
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
		Instances                          []struct {
			Attributes json.RawMessage
			Private    string
		}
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
	module, mode, resourceType, label, provider, private string
	attributes                                           json.RawMessage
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
			block.attributes, block.private = instance.Attributes, instance.Private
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
