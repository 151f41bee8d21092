package main

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
)

// withoutChecks returns attributes that take the same configuration, and run none of the real provider's code.
func withoutChecks(attributes map[string]schema.Attribute) map[string]schema.Attribute {
	bare := map[string]schema.Attribute{}
	for name, attribute := range attributes {
		switch a := attribute.(type) {
		case schema.StringAttribute:
			a.Validators, a.PlanModifiers = nil, nil
			bare[name] = a
		case schema.BoolAttribute:
			a.Validators, a.PlanModifiers = nil, nil
			bare[name] = a
		case schema.SetAttribute:
			a.Validators, a.PlanModifiers = nil, nil
			bare[name] = a
		case schema.MapAttribute:
			a.Validators, a.PlanModifiers = nil, nil
			bare[name] = a
		case schema.SingleNestedAttribute:
			a.Validators, a.PlanModifiers, a.Attributes = nil, nil, withoutChecks(a.Attributes)
			bare[name] = a
		case schema.ListNestedAttribute:
			a.Validators, a.PlanModifiers = nil, nil
			a.NestedObject = schema.NestedAttributeObject{Attributes: withoutChecks(a.NestedObject.Attributes)}
			bare[name] = a
		default:
			panic(fmt.Sprintf("the floor has no case for %s, which is a %T", name, attribute))
		}
	}
	return bare
}
