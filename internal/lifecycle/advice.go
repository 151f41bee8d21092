package lifecycle

import (
	"fmt"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

// A provider is not told the labels of its blocks, so the advice says NAME.
// Lines are indented to keep Terraform from wrapping them.

// ImportAdvice tells how to adopt an object.
func ImportAdvice(typeName, id string) string {
	return fmt.Sprintf("To manage it here, add this block with the resource's own address in \"to\", and plan again:\n\n"+
		"  import {\n    to = %s.NAME\n    id = %s\n  }", typeName, QuoteHCL(id))
}

// ForgetAdvice tells how to stop managing an object without destroying it. It continues a sentence.
func ForgetAdvice(typeName string) string {
	return fmt.Sprintf("put this in place of its resource block (on OpenTofu before 1.10, without the lifecycle block):\n\n"+
		"  removed {\n    from = %[1]s.NAME\n    lifecycle {\n      destroy = false\n    }\n  }\n\n"+
		"A removed block cannot name one instance of count or for_each. For that, run this, and take the instance out of the configuration:\n\n"+
		"  terraform state rm '%[1]s.NAME[\"KEY\"]'", typeName)
}

// moveAdvice tells how to rename a block. It continues a sentence.
func moveAdvice(typeName string) string {
	return fmt.Sprintf("add this block, with the old and the new address:\n\n  moved {\n    from = %[1]s.OLD\n    to   = %[1]s.NEW\n  }", typeName)
}

const taintAdvice = "The resource is in the state, marked as tainted. Run \"terraform untaint\" on it to have the next " +
	"apply finish it in place; otherwise that apply removes it first and creates it again."

// QuoteHCL returns text as an HCL string, for advice that is meant to be pasted.
func QuoteHCL(text string) string {
	return string(hclwrite.TokensForValue(cty.StringVal(text)).Bytes())
}
