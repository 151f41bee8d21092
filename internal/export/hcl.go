package export

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-iomete/internal/access"
)

// expression is HCL that is not yet indented or aligned. Only text makes one of a name from the server.
type expression string

func text(s string) expression { return expression(hclwrite.TokensForValue(cty.StringVal(s)).Bytes()) }

func texts(names []string) expression {
	var quoted []string
	for _, name := range names {
		quoted = append(quoted, string(text(name)))
	}
	return expression("[" + strings.Join(quoted, ", ") + "]")
}

func reference(steps ...string) expression { return expression(strings.Join(steps, ".")) }

// field is an argument of a block, or an element of an object.
type field struct {
	name  string
	value expression
}

// bareKey matches the keys that read better unquoted, and cannot be a keyword such as "for" or "null".
var bareKey = regexp.MustCompile(`^[A-Z][A-Z_]*$`)

// object is a map whose keys come from the server.
func object(fields ...field) expression {
	fields = slices.Clone(fields)
	for i, f := range fields {
		if !bareKey.MatchString(f.name) {
			fields[i].name = string(text(f.name))
		}
	}
	return record(fields...)
}

// record is an object, or the body of a block, whose keys are arguments of the schema.
func record(fields ...field) expression {
	if len(fields) == 0 {
		return "{}"
	}
	return "{\n" + arguments(fields...) + "}"
}

func arguments(fields ...field) expression {
	var lines strings.Builder
	for _, f := range fields {
		fmt.Fprintf(&lines, "%s = %s\n", f.name, f.value)
	}
	return expression(lines.String())
}

// tuple starts each element on a line of its own.
func tuple(elements []expression) expression {
	var lines strings.Builder
	for _, element := range elements {
		fmt.Fprintf(&lines, "%s,\n", element)
	}
	return expression("[\n" + lines.String() + "]")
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

func block(mode, blockType, label string, fields ...field) expression {
	return expression(fmt.Sprintf("\n%s %s %s %s\n", mode, text(blockType), text(label), record(fields...)))
}

// format takes one block at a time, so that the tokens of a large file are never in memory.
func format(blocks ...expression) (formatted []byte) {
	for _, b := range blocks {
		formatted = append(formatted, hclwrite.Format([]byte(b))...)
	}
	return formatted
}

// comment keeps its text on one line, so that none of it can become code.
func comment(line string) string {
	return "# " + strings.Join(strings.Fields(line), " ") + "\n"
}
