package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/review"
)

// maxAccessRows bounds the rows and findings of iomete_access, which each plan encodes, compares and stores.
const maxAccessRows = 10_000

type accessModel struct {
	DomainIDs     []types.String   `tfsdk:"domain_ids"`
	Username      types.String     `tfsdk:"username"`
	Permission    types.String     `tfsdk:"permission"`
	IncludeAdmins types.Bool       `tfsdk:"include_admins"`
	Admins        []adminModel     `tfsdk:"admins"`
	Access        []accessRowModel `tfsdk:"access"`
	Findings      []findingModel   `tfsdk:"findings"`
}

type accessRowModel struct {
	User       string  `tfsdk:"user"`
	Domain     string  `tfsdk:"domain"`
	Bundle     string  `tfsdk:"bundle"`
	BundleID   string  `tfsdk:"bundle_id"`
	AssetType  string  `tfsdk:"asset_type"`
	Permission string  `tfsdk:"permission"`
	Via        string  `tfsdk:"via"`
	Group      *string `tfsdk:"group"`
}

type adminModel struct {
	User  string   `tfsdk:"user"`
	Roles []string `tfsdk:"roles"`
}

type findingModel struct {
	Kind      string           `tfsdk:"kind"`
	Domain    string           `tfsdk:"domain"`
	ActorType access.ActorType `tfsdk:"actor_type"`
	ActorID   string           `tfsdk:"actor_id"`
	Message   string           `tfsdk:"message"`
}

func accessDataSource() datasource.DataSource {
	return &dataSource[accessModel]{
		typeName: "iomete_access",
		doc: "Who may do what, and why, for `check` blocks: the rows of the `review` command, and its findings about domains. " +
			"It needs the admin role `DOMAIN_MANAGER`, and fails if it cannot read something, so that no check passes on a partial answer.\n\n" +
			fmt.Sprintf("It gives at most %d rows and findings together. Beyond that it asks for a filter; `review` has no limit.\n\n", maxAccessRows) +
			"~> **This is the least that people can do, not the most.** " + review.StandingNote +
			" Nor can it show roles on resource groups, or the sub-groups of an LDAP group. " +
			"A `DOMAIN_MANAGER` can do all that an owner can, and has no rows: set `include_admins`. For access to data, use `iomete_data_access`.",
		attributes: map[string]schema.Attribute{
			"domain_ids": schema.SetAttribute{
				Optional: true, ElementType: types.StringType, MarkdownDescription: "The domains to review. Defaults to all. An unknown domain is an error.",
				Validators: []validator.Set{setvalidator.SizeAtLeast(1), setvalidator.NoNullValues(), setvalidator.ValueStringsAre(validDomainID.validators()...)},
			},
			"username": schema.StringAttribute{
				Optional: true, Validators: validActorName.validators(),
				MarkdownDescription: "Review only this user, written in any case. Of a deleted user it gives the findings. A name that no domain mentions, and that no user has, is an error.",
			},
			"permission": schema.StringAttribute{
				Optional: true, Validators: validActorName.validators(),
				MarkdownDescription: "Give only this permission, such as `VIEW_SECRETS`, and the owners, who have all. An unknown permission is an error.",
			},
			"include_admins": schema.BoolAttribute{
				Optional:            true,
				MarkdownDescription: "Whether to fill `admins`, which takes one request for each user and group. Defaults to `false`.",
			},
			"admins": listResult("The users with admin roles, ordered by name. It is null without `include_admins`, so that no check takes it for empty.", map[string]schema.Attribute{
				"user":  textResult("The username."),
				"roles": namesResult("The user's admin roles, with those that come through a group."),
			}),
			"access": listResult("One row for each person, permission and reason, ordered by user, domain and bundle.", map[string]schema.Attribute{
				"user":       textResult("The username."),
				"domain":     textResult("The domain's id."),
				"bundle":     textResult("The bundle's name, or the domain's id for the domain's own bundle."),
				"bundle_id":  textResult("The bundle's id."),
				"asset_type": textResult("The asset type, or `*` for an owner."),
				"permission": textResult("The permission's name, or `*` for an owner."),
				"via":        textResult("`grant`, or `owner` for an owner of the bundle or its domain."),
				"group":      textResult("The group that gives the access, or null if it is direct."),
			}),
			"findings": listResult("What an auditor should look at, ordered by kind, domain and actor.", map[string]schema.Attribute{
				"kind":       textResult("`missing_actor`, `missing_owner`, `not_a_member` or `empty_group`."),
				"domain":     textResult("The domain's id."),
				"actor_type": textResult("`USER` or `GROUP`."),
				"actor_id":   textResult("The username or group name."),
				"message":    textResult("The finding in a sentence."),
			}),
		},
		read: func(ctx context.Context, c *iomete.Client, m *accessModel) (warning, err error) {
			return m.read(ctx, c)
		},
	}
}

func (m *accessModel) read(ctx context.Context, c *iomete.Client) (warning, err error) {
	opts := review.Options{User: m.Username.ValueString(), Permission: m.Permission.ValueString(), DomainsOnly: true, Admins: m.IncludeAdmins.ValueBool()}
	for _, id := range m.DomainIDs {
		opts.Domains = append(opts.Domains, id.ValueString())
	}
	report, err := review.Run(ctx, c, opts)
	if err != nil {
		return nil, err
	}
	if len(report.LeftOut) > 0 {
		return nil, partialAnswer(report.LeftOut, "Set domain_ids to the domains that this token can read in full, or use a token that can read the rest.")
	}
	if count := report.RowCount() + len(report.Findings); count > maxAccessRows {
		return nil, failure.Errorf(failure.TooManyRows, "the answer has %d rows and findings, and the limit is %d", count, maxAccessRows).
			WithRemedy("Set domain_ids, username or permission. For the whole answer, run \"terraform-provider-iomete review\".")
	}
	m.Access, m.Findings = []accessRowModel{}, []findingModel{}
	for row := range report.Rows() {
		m.Access = append(m.Access, accessRowModel{
			User: row.User, Domain: row.Domain, Bundle: row.Bundle, BundleID: row.BundleID,
			AssetType: row.AssetType, Permission: row.Permission, Via: row.Via, Group: row.Group,
		})
	}
	for _, finding := range report.Findings {
		m.Findings = append(m.Findings, findingModel(finding))
	}
	if opts.Admins {
		m.Admins = []adminModel{}
	}
	for _, admin := range report.Admins {
		m.Admins = append(m.Admins, adminModel(admin))
	}
	return report.HiddenNamespaces, nil
}
