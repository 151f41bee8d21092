package provider

import (
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/iomete"
)

// domainFields is what the server knows of a domain.
type domainFields struct {
	ID          types.String `tfsdk:"id"`
	Name        types.String `tfsdk:"name"`
	Description types.String `tfsdk:"description"`
	ColorHex    types.String `tfsdk:"color_hex"`
	Private     types.Bool   `tfsdk:"private"`
	Owner       types.Object `tfsdk:"owner"`
	BundleID    types.String `tfsdk:"bundle_id"`
}

type domainModel struct {
	domainFields
	DeletionProtection types.Bool     `tfsdk:"deletion_protection"`
	Timeouts           timeouts.Value `tfsdk:"timeouts"`
}

func (m *domainFields) domain() iomete.Domain {
	return iomete.Domain{
		ID: m.ID.ValueString(), Name: m.Name.ValueString(), Description: m.Description.ValueString(),
		Color: m.ColorHex.ValueString(), Private: m.Private.ValueBoolPointer(), Owner: ownerOf(m.Owner),
	}
}

// fromAPI copies what the server holds, and keeps m's spelling where it means the same.
func (m *domainFields) fromAPI(d iomete.Domain) {
	m.ID, m.Name, m.BundleID = types.StringValue(d.ID), types.StringValue(d.Name), types.StringValue(d.BundleID)
	m.Description, m.Owner = textValue(d.Description, m.Description), ownerValue(d.Owner, m.Owner)
	if !strings.EqualFold(d.Color, m.ColorHex.ValueString()) {
		m.ColorHex = textValue(d.Color, m.ColorHex)
	}
	if d.Private != nil || m.Private.IsNull() {
		m.Private = types.BoolValue(d.IsPrivate())
	}
}

func (m *domainFields) hasColor() bool { return m.ColorHex.ValueString() != "" }

// fromAPI ignores a colour that the configuration does not ask for, since the server may give one to every domain.
func (m *domainModel) fromAPI(d iomete.Domain) {
	if !m.hasColor() {
		d.Color = ""
	}
	m.domainFields.fromAPI(d)
}

// imported takes all that the server holds, and the defaults of what it does not know.
func (m *domainModel) imported(d iomete.Domain) {
	m.DeletionProtection = types.BoolValue(true)
	m.domainFields.fromAPI(d)
}
