package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/lifecycle"
)

const exampleBundleID = "7f2a8b3c-1234-5678-abcd-ef9012345678"

// The parts of which most ids are made.
var (
	domainIDPart  = lifecycle.Part{Name: "domain_id", Doc: "The domain's id.", Check: access.CheckDomainID}
	bundleIDPart  = lifecycle.Part{Name: "bundle_id", Doc: "The bundle's id.", Check: access.CheckBundleID}
	actorTypePart = lifecycle.Part{Name: "actor_type", Doc: actorTypeDoc, Check: access.CheckActorType}
	actorIDPart   = lifecycle.Part{Name: "actor_id", Doc: actorNameDoc, Check: access.CheckName}
)

func computedID(doc string) schema.StringAttribute {
	return schema.StringAttribute{
		Computed: true, MarkdownDescription: doc,
		PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
	}
}

// replacingAttribute is a required argument whose change makes it another object.
func replacingAttribute(rule stringRule, doc string, first ...planmodifier.String) schema.StringAttribute {
	return schema.StringAttribute{
		Required: true, MarkdownDescription: doc + " A change replaces the resource.", Validators: rule.validators(),
		PlanModifiers: append(first, stringplanmodifier.RequiresReplace()),
	}
}
