package plancheck

import (
	"fmt"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-iomete/internal/kind"
)

// A provider is not told the labels of its blocks, so the advice says NAME.
// Lines are indented to keep Terraform from wrapping them.

// ImportAdvice tells how to adopt an object.
func ImportAdvice(of *kind.Type, id string) string {
	return fmt.Sprintf("To manage it here, add this block with the resource's own address in \"to\", and plan again:\n\n"+
		"  import {\n    to = %s.NAME\n    id = %s\n  }", of, QuoteHCL(id))
}

// ForgetAdvice tells how to stop managing an object without destroying it. It continues a sentence.
func ForgetAdvice(of *kind.Type) string {
	return fmt.Sprintf("put this in place of its resource block (on OpenTofu before 1.10, without the lifecycle block):\n\n"+
		"  removed {\n    from = %[1]s.NAME\n    lifecycle {\n      destroy = false\n    }\n  }\n\n"+
		"A removed block cannot name one instance of count or for_each. For that, run this, and take the instance out of the configuration:\n\n"+
		"  terraform state rm '%[1]s.NAME[\"KEY\"]'", of)
}

// moveAdvice tells how to rename a block. It continues a sentence.
func moveAdvice(of *kind.Type) string {
	return fmt.Sprintf("add this block, with the old and the new address:\n\n  moved {\n    from = %[1]s.OLD\n    to   = %[1]s.NEW\n  }", of)
}

// QuoteHCL returns text as an HCL string, for advice that is meant to be pasted.
func QuoteHCL(text string) string {
	return string(hclwrite.TokensForValue(cty.StringVal(text)).Bytes())
}
