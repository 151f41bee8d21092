package access

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// DomainAsset is the asset type of the permissions on a domain itself.
const DomainAsset = "DOMAIN"

// KnownAssetTypes are those whose names have been seen. IOMETE has more.
var KnownAssetTypes = []string{"COMPUTE", DomainAsset, "JUPYTER_CONTAINER", "NAMESPACE", "SPARK_JOB"}

// MaxBundlePolicyNames bounds the permission names in one bundle policy, because
// the plugin framework's time is quadratic in the size of a resource's value.
const MaxBundlePolicyNames = 10_000

// Permissions maps an asset type to sorted, distinct permission names. An asset
// type with no names is absent. Build it with NewPermissions and do not modify it.
type Permissions map[string][]string

// NewPermissions returns the normal form of raw.
func NewPermissions(raw map[string][]string) Permissions {
	p := make(Permissions, len(raw))
	for asset, names := range raw {
		if len(names) > 0 {
			p[asset] = slices.Compact(slices.Sorted(slices.Values(names)))
		}
	}
	return p
}

// Empty reports whether p holds nothing.
func (p Permissions) Empty() bool { return len(p) == 0 }

// Equal reports whether p and q hold the same.
func (p Permissions) Equal(q Permissions) bool { return maps.EqualFunc(p, q, slices.Equal) }

// AssetTypes returns p's asset types in order.
func (p Permissions) AssetTypes() []string { return slices.Sorted(maps.Keys(p)) }

// Count is the number of names over all asset types.
func (p Permissions) Count() int {
	n := 0
	for _, names := range p {
		n += len(names)
	}
	return n
}

// Minus returns what p holds and q does not.
func (p Permissions) Minus(q Permissions) Permissions {
	rest := Permissions{}
	for asset, names := range p {
		for _, name := range names {
			if _, held := slices.BinarySearch(q[asset], name); !held {
				rest[asset] = append(rest[asset], name)
			}
		}
	}
	return rest
}

// Intersect returns what both hold.
func (p Permissions) Intersect(q Permissions) Permissions { return p.Minus(p.Minus(q)) }

// Union returns what either holds.
func (p Permissions) Union(q Permissions) Permissions {
	all := map[string][]string{}
	maps.Copy(all, p)
	for asset, names := range q {
		all[asset] = slices.Concat(all[asset], names)
	}
	return NewPermissions(all)
}

// Replacing returns p with the asset types of rows in place of its own.
func (p Permissions) Replacing(rows Permissions) Permissions {
	all := map[string][]string{}
	maps.Copy(all, p)
	maps.Copy(all, rows)
	return NewPermissions(all)
}

// String words p for a message: CREATE_COMPUTE and LIST_SECRETS in the domain; VIEW on COMPUTE.
func (p Permissions) String() string {
	var rows []string
	for _, asset := range p.AssetTypes() {
		where := " on " + words(asset)
		if asset == DomainAsset {
			where = " in the domain"
		}
		rows = append(rows, words(p[asset]...)+where)
	}
	return cmp.Or(strings.Join(rows, "; "), "nothing")
}

var plainName = regexp.MustCompile(`^\w{1,100}$`)

// words joins names as a sentence does. Any that is not a plain word is quoted, since the server may send anything.
func words(names ...string) string {
	var text strings.Builder
	for i, name := range names {
		if i > 0 && i == len(names)-1 {
			text.WriteString(" and ")
		} else if i > 0 {
			text.WriteString(", ")
		}
		if !plainName.MatchString(name) {
			name = fmt.Sprintf("%.100q", name)
		}
		text.WriteString(name)
	}
	return text.String()
}

// Grants is what each actor holds on one bundle.
type Grants map[Actor]Permissions

// Count is the number of permission names over all actors.
func (g Grants) Count() int {
	n := 0
	for _, p := range g {
		n += p.Count()
	}
	return n
}
