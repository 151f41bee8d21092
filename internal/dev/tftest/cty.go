package tftest

import (
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"
)

// CtyType returns a type of the plugin protocol as Terraform holds it. The two share their JSON form.
func CtyType(t tftypes.Type) (converted cty.Type) {
	encoded, err := json.Marshal(t)
	if err == nil {
		err = json.Unmarshal(encoded, &converted)
	}
	if err != nil {
		panic(err)
	}
	return converted
}
