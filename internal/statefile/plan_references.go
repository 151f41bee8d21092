package statefile

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// moduleJSON is a module in a plan's configuration. It has no local values.
type moduleJSON struct {
	Resources   []blockJSON
	ModuleCalls map[string]moduleCallJSON `json:"module_calls"`
	Outputs     map[string]struct{ Expression expressionJSON }
	Variables   map[string]struct{ Sensitive bool }
}

type blockJSON struct {
	Address     string
	Expressions map[string]expressionJSON
	ForEach     *expressionJSON `json:"for_each_expression"`
	Count       *expressionJSON `json:"count_expression"`
}

func (b blockJSON) isSingle() bool { return b.ForEach == nil && b.Count == nil }

type moduleCallJSON struct {
	blockJSON
	Module moduleJSON
}

type expressionJSON struct{ references []string }

// UnmarshalJSON drops the shorter forms that follow each reference, and passes over a nested block.
func (e *expressionJSON) UnmarshalJSON(data []byte) error {
	var all struct{ References []string }
	_ = json.Unmarshal(data, &all)
	previous := ""
	for _, ref := range all.References {
		if !strings.HasPrefix(previous, ref+".") && !strings.HasPrefix(previous, ref+"[") {
			e.references = append(e.references, ref)
		}
		previous = ref
	}
	return nil
}

// at returns the call of the module at a path. The root module has one with no arguments.
func (m moduleJSON) at(path address) moduleCallJSON {
	call := moduleCallJSON{Module: m}
	for i := 1; i < len(path); i += 2 {
		call = call.Module.ModuleCalls[path[i].name]
	}
	return call
}

func (m moduleJSON) blockOf(instance address) blockJSON {
	path := instance.module()
	name := instance[len(path):].withoutKeys()
	for _, block := range m.at(path).Module.Resources {
		if block.Address == name {
			return block
		}
	}
	return blockJSON{}
}

// origins is where the value of an expression may come from.
type origins struct {
	root     moduleJSON
	seen     map[string]bool
	blocks   []address
	isHidden bool // it may come from anywhere, through a local value
}

// originsOf follows one argument of an instance through variables, outputs and for_each.
func (m moduleJSON) originsOf(instance address, argument string) *origins {
	o := &origins{root: m, seen: map[string]bool{}}
	block := m.blockOf(instance)
	o.follow(instance.module(), block.Expressions[argument], block.ForEach)
	return o
}

func (o *origins) follow(path address, e expressionJSON, forEach *expressionJSON) {
	// In iomete_domain.team[each.value.team].bundle_id, the plan shows the block and the key as two references.
	hasComputedKey := slices.ContainsFunc(e.references, func(ref string) bool {
		a := parseAddress(ref)
		return len(a) == 2 && a[1].key == "" && (a[0].name == "module" || isOurs(a[0].name))
	})
	for _, text := range e.references {
		ref, key := parseAddress(text), fmt.Sprint(path, text, forEach)
		if len(ref) < 2 || o.seen[key] {
			continue
		}
		o.seen[key] = true
		isKey := hasComputedKey && !strings.Contains(text, "bundle")
		switch ref[0].name {
		case "count", "path", "terraform", "tofu":
		case "local":
			o.isHidden = o.isHidden || !isKey
		case "each":
			if ref[1].name == "value" && forEach != nil && !isKey {
				o.follow(path, *forEach, nil)
			}
		case "var":
			if call := o.root.at(path); len(path) > 0 && !isKey {
				o.follow(slices.Clip(path[:len(path)-2]), call.Expressions[ref[1].name], call.ForEach)
			}
		case "module":
			o.followOutputs(slices.Concat(path, ref[:2]), ref[2:])
		case "data":
			o.blocks = append(o.blocks, slices.Concat(path, ref[:min(3, len(ref))]))
		default:
			o.blocks = append(o.blocks, slices.Concat(path, ref[:2]))
		}
	}
}

func (o *origins) followOutputs(path, rest address) {
	for name, output := range o.root.at(path).Module.Outputs {
		if len(rest) == 0 || rest[0].name == name {
			o.follow(path, output.Expression, nil)
		}
	}
}
