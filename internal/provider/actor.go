package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	dataschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/report"
)

// actorOf returns the actor that two values name, or the zero value if either is null or unknown.
func actorOf(actorType, name types.String) access.Actor {
	if !known(actorType, name) {
		return access.Actor{}
	}
	return access.NewActor(access.ActorType(actorType.ValueString()), name.ValueString())
}

// sameActor keeps the state's spelling where only the case of a username changed.
// typeAttribute is the sibling attribute that holds the actor's type.
func sameActor(typeAttribute string) planWith {
	return func(ctx context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
		if !known(req.StateValue, req.PlanValue) || req.StateValue.Equal(req.PlanValue) {
			return
		}
		var before, after types.String
		at := req.Path.ParentPath().AtName(typeAttribute)
		switch {
		case !report.OK(&resp.Diagnostics, req.State.GetAttribute(ctx, at, &before), req.Plan.GetAttribute(ctx, at, &after)):
		case actorOf(before, req.StateValue) == actorOf(after, req.PlanValue):
			resp.PlanValue = req.StateValue
		case after.IsUnknown() && actorOf(before, req.StateValue) == actorOf(before, req.PlanValue):
			// The spelling would depend on the type, and Terraform requires the apply to keep the plan's.
			report.Invalid(&resp.Diagnostics, req.Path, fmt.Errorf("while %s is not known, spell the name as the state does", at), req.StateValue.String())
		}
	}
}

func ownerOf(owner types.Object) access.Actor {
	ownerType, _ := owner.Attributes()["type"].(types.String)
	name, _ := owner.Attributes()["id"].(types.String)
	return actorOf(ownerType, name)
}

func ownerAsActor(owner types.Object) map[access.Actor]path.Path {
	return map[access.Actor]path.Path{ownerOf(owner): path.Root("owner").AtName("id")}
}

// ownerValue returns a as a value, spelled as in like if that is the same actor.
func ownerValue(a access.Actor, like types.Object) types.Object {
	if ownerOf(like) == a {
		return like
	}
	return types.ObjectValueMust(
		map[string]attr.Type{"type": types.StringType, "id": types.StringType},
		map[string]attr.Value{"type": types.StringValue(string(a.Type)), "id": types.StringValue(a.ID)},
	)
}

const ownerDoc = "The user or group that manages the bundle and its grants."

var (
	ownerAttribute = schema.SingleNestedAttribute{
		Required: true, MarkdownDescription: ownerDoc,
		Attributes: map[string]schema.Attribute{
			"type": schema.StringAttribute{Required: true, MarkdownDescription: kind.ActorTypeDoc, Validators: validActorType.validators()},
			"id": schema.StringAttribute{
				Required: true, MarkdownDescription: kind.ActorNameDoc, Validators: validActorName.validators(),
				PlanModifiers: []planmodifier.String{sameActor("type")},
			},
		},
	}
	ownerResult = dataschema.SingleNestedAttribute{
		Computed: true, MarkdownDescription: ownerDoc,
		Attributes: map[string]dataschema.Attribute{"type": textResult(kind.ActorTypeDoc), "id": textResult("The username or group name.")},
	}
)
