package export

import (
	"regexp"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-iomete/internal/access"
)

// expression makes fresh tokens each time, because formatting changes them in place.
type expression func() hclwrite.Tokens

func literal(value cty.Value) expression {
	return func() hclwrite.Tokens { return hclwrite.TokensForValue(value) }
}

func text(s string) expression { return literal(cty.StringVal(s)) }

func reference(root string, attributes ...string) expression {
	path := hcl.Traversal{hcl.TraverseRoot{Name: root}}
	for _, name := range attributes {
		path = append(path, hcl.TraverseAttr{Name: name})
	}
	return func() hclwrite.Tokens { return hclwrite.TokensForTraversal(path) }
}

// field is an argument of a block, or an element of an object.
type field struct {
	name  string
	value expression
}

// bareKey matches the keys that read better unquoted, and cannot be a keyword such as "for" or "null".
var bareKey = regexp.MustCompile(`^([A-Z][A-Z_]*|type|id|iomete|source)$`)

func object(fields ...field) expression {
	return func() hclwrite.Tokens {
		var attributes []hclwrite.ObjectAttrTokens
		for _, f := range fields {
			key := text(f.name)()
			if bareKey.MatchString(f.name) {
				key = hclwrite.TokensForIdentifier(f.name)
			}
			attributes = append(attributes, hclwrite.ObjectAttrTokens{Name: key, Value: f.value()})
		}
		return hclwrite.TokensForObject(attributes)
	}
}

func ownerObject(a access.Actor) expression {
	return object(field{"type", text(string(a.Type))}, field{"id", text(a.ID)})
}

func permissionsObject(p access.Permissions) expression {
	var fields []field
	for _, asset := range p.AssetTypes() {
		var names []cty.Value
		for _, name := range p[asset] {
			names = append(names, cty.StringVal(name))
		}
		fields = append(fields, field{asset, literal(cty.TupleVal(names))})
	}
	return object(fields...)
}

func appendBlock(body *hclwrite.Body, kind string, labels []string, fields ...field) *hclwrite.Body {
	body.AppendNewline()
	block := body.AppendNewBlock(kind, labels).Body()
	for _, f := range fields {
		block.SetAttributeRaw(f.name, f.value())
	}
	return block
}

// comment keeps its text on one line, so that none of it can become code.
func comment(line string) string {
	return "# " + strings.Join(strings.Fields(line), " ") + "\n"
}
