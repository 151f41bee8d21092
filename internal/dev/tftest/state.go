package tftest

import "encoding/json"

// Instance is one resource in the state.
type Instance struct {
	Status     string          // "tainted", or empty
	IndexKey   json.RawMessage `json:"index_key"`
	Attributes map[string]json.RawMessage
}

// JSON returns an attribute as compact JSON.
func (i Instance) JSON(attribute string) string { return compact(i.Attributes[attribute]) }

func compact(raw json.RawMessage) string {
	text, _ := json.Marshal(raw)
	return string(text)
}

type stateFile struct {
	Outputs   map[string]struct{ Value json.RawMessage }
	Resources []struct {
		Mode, Type, Name string
		Instances        []Instance
	}
}

func (w *Workspace) stateFile() (state stateFile) {
	w.t.Helper()
	if text := w.Read("terraform.tfstate"); text != "" {
		if err := json.Unmarshal([]byte(text), &state); err != nil {
			w.t.Fatal(err)
		}
	}
	return state
}

// State returns the managed resources by address. Of one with several instances, it returns the last.
func (w *Workspace) State() map[string]Instance {
	w.t.Helper()
	all := map[string]Instance{}
	for _, r := range w.stateFile().Resources {
		for _, instance := range r.Instances {
			if r.Mode == "managed" {
				all[r.Type+"."+r.Name] = instance
			}
		}
	}
	return all
}

// Instances is like State, but has each instance under its own address, such as iomete_group.all[0].
func (w *Workspace) Instances() map[string]Instance {
	w.t.Helper()
	all := map[string]Instance{}
	for _, r := range w.stateFile().Resources {
		for _, instance := range r.Instances {
			address := r.Type + "." + r.Name
			if instance.IndexKey != nil {
				address += "[" + string(instance.IndexKey) + "]"
			}
			if r.Mode == "managed" {
				all[address] = instance
			}
		}
	}
	return all
}

// OutputJSON returns an output as compact JSON.
func (w *Workspace) OutputJSON(name string) string {
	w.t.Helper()
	return compact(w.stateFile().Outputs[name].Value)
}
