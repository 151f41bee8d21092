package statefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/kind"
)

// Plan is what a plan does on IOMETE.
type Plan struct {
	Blocks []*Block // every instance of this provider's resources, changed or not
	// BundlesRead is the ids of the bundles that its data sources have read.
	BundlesRead []string
	// IsPartial is set if the plan leaves blocks out, as with -target, or defers their changes.
	IsPartial bool
	Sensitive Sensitive
}

// Block is one instance of a resource in a plan.
type Block struct {
	Address       string
	Block         string // the address without its keys
	Type          *kind.Type
	Before, After *Values // nil where there is no object

	// A replacement both deletes and creates. Moving, importing and forgetting do none of the three.
	Deletes, Creates, Updates bool
	Forgets                   bool

	// NewBundles is set for a grant or a bundle policy on a bundle that the plan creates. It is the
	// blocks that may make that bundle: a plan names the block that is referred to, but seldom the instance.
	NewBundles []*Block
}

// Writes reports whether the apply changes the block's object.
func (b *Block) Writes() bool { return b.Deletes || b.Creates || b.Updates }

type changeJSON struct {
	Address, Mode, Type string
	Change              struct {
		Actions         []string
		Before, After   json.RawMessage
		AfterUnknown    json.RawMessage `json:"after_unknown"`
		BeforeSensitive json.RawMessage `json:"before_sensitive"`
		AfterSensitive  json.RawMessage `json:"after_sensitive"`
	}
}

// isOurs goes by the type, because the provider works under any address.
func isOurs(resourceType string) bool { return strings.HasPrefix(resourceType, "iomete_") }

func (d *document) plan() (*Plan, error) {
	if d.Errored {
		return nil, errors.New("planning ended with an error, so it lacks some changes. Correct that error, and plan again")
	} else if !strings.HasPrefix(d.FormatVersion, "1.") {
		return nil, errors.New("its format is not version 1, the only one that this release knows")
	}
	prior := slices.DeleteFunc(d.PriorState.Values.RootModule.resources(), func(r resource) bool { return !isOurs(r.Type) })
	plan := &Plan{IsPartial: d.isPartial(prior)}
	for name, variable := range d.Configuration.RootModule.Variables {
		if variable.Sensitive {
			plan.Sensitive.addAll(parseTree(d.Variables[name].Value), false)
		}
	}
	for _, r := range prior {
		if bytes.Contains(r.SensitiveValues, []byte("true")) { // a partial plan lists no change for some blocks
			plan.Sensitive.addMarked(r.Values, r.SensitiveValues)
		}
		var bundle struct{ ID string }
		if r.Mode == "data" && r.Type == kind.Bundle.Name && json.Unmarshal(r.Values, &bundle) == nil && bundle.ID != "" {
			plan.BundlesRead = append(plan.BundlesRead, bundle.ID)
		}
	}
	for _, c := range d.ResourceChanges {
		if !isOurs(c.Type) {
			continue
		}
		plan.Sensitive.addMarked(c.Change.Before, c.Change.BeforeSensitive)
		plan.Sensitive.addMarked(c.Change.After, c.Change.AfterSensitive)
		if c.Mode == "data" {
			continue
		}
		block, err := c.block()
		if err != nil {
			return nil, fmt.Errorf("%.200q %w", plan.Sensitive.Redact(c.Address), err)
		}
		plan.Blocks = append(plan.Blocks, block)
	}
	d.findNewBundles(plan.Blocks)
	return plan, nil
}

// block's error goes on from the block's address.
func (c changeJSON) block() (b *Block, err error) {
	const remedy = "Use the release of the provider that made the plan, or a later one"
	b = &Block{Address: c.Address, Block: parseAddress(c.Address).withoutKeys(), Type: kind.Named(c.Type)}
	if b.Type == nil || c.Mode != "managed" {
		return nil, errors.New("is of a type that this release does not know. " + remedy)
	}
	actions := slices.Sorted(slices.Values(c.Change.Actions)) // the two CLIs order them differently
	known := []string{"no-op", "create", "update", "delete", "forget", "create delete", "create forget"}
	if !slices.Contains(known, strings.Join(actions, " ")) || slices.ContainsFunc(actions, func(a string) bool { return strings.Contains(a, " ") }) {
		return nil, fmt.Errorf("has the actions %.40q, which this release does not know", actions[:min(len(actions), 4)])
	}
	b.Deletes, b.Creates = slices.Contains(actions, "delete"), slices.Contains(actions, "create")
	b.Updates, b.Forgets = slices.Contains(actions, "update"), slices.Contains(actions, "forget")
	if b.Before, err = readValues(b.Type, c.Change.Before, nil); err != nil {
		return nil, err
	}
	if b.After, err = readValues(b.Type, c.Change.After, c.Change.AfterUnknown); err != nil {
		return nil, err
	}
	if b.Before == nil && (b.Deletes || b.Updates) || b.After == nil && (b.Creates || b.Updates) {
		return nil, errors.New("has no values")
	}
	return b, nil
}
