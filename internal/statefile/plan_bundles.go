package statefile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/kind"
)

// unknownValue is an instance from which an unknown bundle id may come.
type unknownValue struct {
	address address
	maker   *Block // the block that makes that bundle, or nil if the plan cannot tell
}

// MakesBundle reports whether the block creates a domain, a namespace's assignment or a bundle.
func (b *Block) MakesBundle() bool {
	return b.Creates && (b.Type == kind.Domain || b.Type == kind.DomainNamespace || b.Type == kind.Bundle)
}

// findNewBundles sets NewBundles wherever an unknown bundle id can only be that of a bundle that the plan creates.
func (d *document) findNewBundles(blocks []*Block) {
	var makers []*Block
	var unknowns []unknownValue
	for _, b := range blocks {
		if b.MakesBundle() {
			makers, unknowns = append(makers, b), append(unknowns, unknownValue{parseAddress(b.Address), b})
		}
	}
	for _, c := range d.ResourceChanges {
		if (c.Mode == "data" || !isOurs(c.Type)) && bytes.Contains(c.Change.AfterUnknown, []byte("true")) {
			unknowns = append(unknowns, unknownValue{parseAddress(c.Address), d.makerOfRead(c, makers)})
		}
	}
	byBlock := map[string][]*Block{} // a block's instances in one instance of a module have the same references
	for _, b := range blocks {
		if b.Type != kind.BundlePermission && b.Type != kind.BundlePolicy || b.After == nil || b.After.BundleID != access.Unknown {
			continue
		}
		instance := parseAddress(b.Address)
		key := fmt.Sprint(instance.module(), instance.withoutKeys())
		if _, isDone := byBlock[key]; !isDone {
			byBlock[key] = d.Configuration.RootModule.originsOf(instance, "bundle_id").makers(unknowns)
		}
		if b.NewBundles = byBlock[key]; b.NewBundles != nil {
			b.After.Unknown = slices.DeleteFunc(b.After.Unknown, func(name string) bool { return name == "bundle_id" })
		}
	}
}

// makers returns nil if the value may come from anything but a new bundle.
func (o *origins) makers(unknowns []unknownValue) (makers []*Block) {
	for _, u := range unknowns {
		if !o.isHidden && !slices.ContainsFunc(o.blocks, func(ref address) bool { return ref.covers(u.address) }) {
			continue
		}
		if u.maker == nil {
			return nil
		}
		if !slices.Contains(makers, u.maker) {
			makers = append(makers, u.maker)
		}
	}
	return makers
}

// makerOfRead returns the block that makes the bundle which a data source will look up during the apply, or nil.
func (d *document) makerOfRead(c changeJSON, makers []*Block) *Block {
	var read valuesJSON
	if c.Type != kind.Bundle.Name && c.Type != kind.Domain.Name || json.Unmarshal(c.Change.After, &read) != nil {
		return nil
	}
	arguments := d.Configuration.RootModule.blockOf(parseAddress(c.Address)).Expressions
	_, byName := arguments["name"]
	_, byNamespace := arguments["namespace"]
	var found []*Block
	for _, b := range makers {
		isMatch := b.Type == kind.Domain && !byName && !byNamespace ||
			b.Type == kind.Bundle && b.After.Name == read.Name ||
			b.Type == kind.DomainNamespace && b.After.Name == read.Namespace && (read.DataPlane == "" || read.DataPlane == b.After.DataPlane)
		if isMatch && b.After.Domain == read.DomainID+read.ID {
			found = append(found, b)
		}
	}
	if len(found) != 1 {
		return nil
	}
	return found[0]
}
