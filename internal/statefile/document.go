package statefile

import (
	"encoding/json"
	"errors"
	"strings"
)

// document has the keys of a plan, of both formats of a state, and of the files that are mistaken for them.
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
	shownState

	// terraform show -json PLAN
	PlannedValues   present      `json:"planned_values"`
	ResourceChanges []changeJSON `json:"resource_changes"`
	DeferredChanges []present    `json:"deferred_changes"`
	PriorState      shownState   `json:"prior_state"`
	Configuration   struct {
		RootModule moduleJSON `json:"root_module"`
	}
	Variables map[string]struct{ Value json.RawMessage }
	Errored   bool
	Complete  *bool // OpenTofu does not say

	EncryptedData   present `json:"encrypted_data"`
	Backend         present
	ProviderSchemas present `json:"provider_schemas"`
	Valid           present // terraform validate -json
}

// present notes that a key is there, and keeps nothing of its value.
type present bool

func (p *present) UnmarshalJSON([]byte) error {
	*p = true
	return nil
}

// What a document is read as.
const (
	aState = "state"
	aPlan  = "plan"
)

// checkIs says what the document is, unless that is what is wanted.
func (d *document) checkIs(wanted string) error {
	is := aState
	switch {
	case bool(d.EncryptedData):
		return errors.New("it is encrypted")
	case bool(d.Backend):
		return errors.New("it holds a backend's settings, not its resources")
	case bool(d.PlannedValues) || d.ResourceChanges != nil || d.Errored:
		is = aPlan
	case bool(d.ProviderSchemas || d.Valid), !bool(d.Lineage) && !strings.HasPrefix(d.FormatVersion, "1."):
		return otherJSON(wanted)
	}
	if is != wanted {
		return errors.New("it is a " + is)
	}
	return nil
}

func otherJSON(wanted string) error { return errors.New("it is JSON, but not a " + wanted) }

// resource is one instance in a state, with the keys that "terraform show -json" gives it.
type resource struct {
	Address, Mode, Type, Name string
	Provider                  string `json:"provider_name"`
	Values                    json.RawMessage
	SensitiveValues           json.RawMessage `json:"sensitive_values"`

	module, private string
}

// stateResources returns the instances of a state in either format.
func (d *document) stateResources() (all []resource, err error) {
	if strings.HasPrefix(d.FormatVersion, "1.") {
		return d.Values.RootModule.resources(), nil
	} else if d.Version != 4 {
		return nil, errors.New("its format is not version 4, which Terraform has written since 0.12")
	}
	for _, r := range d.Resources {
		block := resource{module: r.Module, Mode: r.Mode, Type: r.Type, Name: r.Name, Provider: r.Provider}
		all = append(all, block) // a block with no instance still has its label
		for _, instance := range r.Instances {
			block.Values, block.private = instance.Attributes, instance.Private
			all = append(all, block)
		}
	}
	return all, nil
}

type shownState struct {
	Values struct {
		RootModule shownModule `json:"root_module"`
	}
}

type shownModule struct {
	Address      string
	Resources    []resource
	ChildModules []shownModule `json:"child_modules"`
}

func (m shownModule) resources() (all []resource) {
	for _, r := range m.Resources {
		r.module = m.Address
		all = append(all, r)
	}
	for _, child := range m.ChildModules {
		all = append(all, child.resources()...)
	}
	return all
}
