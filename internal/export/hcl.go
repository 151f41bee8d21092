package export

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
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
var bareKey = regexp.MustCompile(`^[A-Z][A-Z_]*$`)

// object is a map whose keys come from the server.
func object(fields ...field) expression { return braces(fields, bareKey.MatchString) }

// record is an object whose keys are arguments of the schema.
func record(fields ...field) expression { return braces(fields, func(string) bool { return true }) }

func braces(fields []field, isBare func(key string) bool) expression {
	return func() hclwrite.Tokens {
		var attributes []hclwrite.ObjectAttrTokens
		for _, f := range fields {
			key := hclwrite.TokensForIdentifier(f.name)
			if !isBare(f.name) {
				key = text(f.name)()
			}
			attributes = append(attributes, hclwrite.ObjectAttrTokens{Name: key, Value: f.value()})
		}
		return hclwrite.TokensForObject(attributes)
	}
}

// tuple starts each element on a line of its own.
func tuple(elements []expression) expression {
	token := func(kind hclsyntax.TokenType, text string) *hclwrite.Token {
		return &hclwrite.Token{Type: kind, Bytes: []byte(text)}
	}
	return func() hclwrite.Tokens {
		all := hclwrite.Tokens{token(hclsyntax.TokenOBrack, "["), token(hclsyntax.TokenNewline, "\n")}
		for _, element := range elements {
			all = append(append(all, element()...), token(hclsyntax.TokenComma, ","), token(hclsyntax.TokenNewline, "\n"))
		}
		return append(all, token(hclsyntax.TokenCBrack, "]"))
	}
}

func texts(names []string) expression {
	var values []cty.Value
	for _, name := range names {
		values = append(values, cty.StringVal(name))
	}
	return literal(cty.TupleVal(values))
}

func ownerObject(a access.Actor) expression {
	return record(field{"type", text(string(a.Type))}, field{"id", text(a.ID)})
}

func permissionsObject(p access.Permissions) expression {
	var fields []field
	for _, asset := range p.AssetTypes() {
		fields = append(fields, field{asset, texts(p[asset])})
	}
	return object(fields...)
}

// writeBlock formats one block at a time, so that the syntax tree of a large module is never in memory.
func writeBlock(out *bytes.Buffer, kind string, labels []string, fields ...field) {
	f := hclwrite.NewEmptyFile()
	appendBlock(f.Body(), kind, labels, fields...)
	out.Write(f.Bytes())
}

func writeImport(out *bytes.Buffer, address, id string) {
	fmt.Fprintf(out, "\nimport {\n  to = %s\n  id = %s\n}\n", address, text(id)().Bytes())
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
