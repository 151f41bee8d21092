package export

import (
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// FuzzTextStaysText writes any text as a comment, a label, a key and a value, and reads it back.
func FuzzTextStaysText(f *testing.F) {
	for _, seed := range []string{"", "for", "null", "DOMAIN", "${a}", "$${a}", "$$${a}", "%{a}", "%%{a}", "$", "\"\\\n\r\x00", "a\nb = 1", "😀\u2028", "9"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		s = string([]rune(s)) // decoded JSON is valid UTF-8
		label := labels{used: map[string]bool{}}.of("block", s, s)
		source := comment(s) + string(format(block("resource", "block", label, field{"value", object(field{s, text(s)})})))

		file, diags := hclsyntax.ParseConfig([]byte(source), "fuzz.tf", hcl.InitialPos)
		body, _ := file.Body.(*hclsyntax.Body)
		if diags.HasErrors() || len(body.Attributes) != 0 || len(body.Blocks) != 1 || !hclsyntax.ValidIdentifier(label) {
			t.Fatalf("%v in:\n%s", diags, source)
		}
		got, diags := body.Blocks[0].Body.Attributes["value"].Expr.Value(nil)
		if want := cty.ObjectVal(map[string]cty.Value{s: cty.StringVal(s)}); diags.HasErrors() || !got.RawEquals(want) {
			t.Fatalf("%q came back as %#v (%v) from:\n%s", s, got, diags, source)
		}
	})
}
