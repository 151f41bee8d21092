package provider

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/whocan"
)

type dataAccessModel struct {
	Access   types.String `tfsdk:"access"`
	Database types.String `tfsdk:"database"`
	Table    types.String `tfsdk:"table"`
	Column   types.String `tfsdk:"column"`
	Username types.String `tfsdk:"username"`

	People  []whocan.Person `tfsdk:"people"`
	Allowed []string        `tfsdk:"allowed"`
	Unknown []string        `tfsdk:"unknown"`
}

func dataAccessDataSource() datasource.DataSource {
	optional := func(rule stringRule, doc string) schema.StringAttribute {
		return schema.StringAttribute{Optional: true, Validators: rule.validators(), MarkdownDescription: doc}
	}
	column := optional(stringRule{whocan.CheckName, `"card_number"`}, "One column of `table`.")
	column.Validators = append(column.Validators, stringvalidator.AlsoRequires(path.MatchRoot("table")))
	return &dataSource[dataAccessModel]{
		typeName: "iomete_data_access",
		doc: "Who may do something to a database, a table or a column, and why, for `check` blocks: the answer of the `who-can` command. " +
			"It is computed from the data policies as they are on the server, so it does not see what the same plan is about to change.\n\n" +
			"It needs the admin role `READ_ONLY_ADMIN`. It fails if it cannot read something, so that no check passes on a partial answer, " +
			fmt.Sprintf("and if the answer has more than %d people. Thousands of people add seconds to each plan.\n\n", maxAccessRows) +
			"~> **A check that only some people may read must look at `unknown` as well as `allowed`.** " +
			"Roles, `{OWNER}`, tags and LDAP sub-groups can give access that no list shows.",
		attributes: map[string]schema.Attribute{
			"access":   argument(stringRule{whocan.CheckAccess, `"SELECT"`}, "One of `"+strings.Join(whocan.Accesses, "`, `")+"`."),
			"database": argument(stringRule{whocan.CheckDatabase, `"finance.billing"`}, "The database, as `catalog.database`. An unknown catalog is an error."),
			"table":    optional(stringRule{whocan.CheckName, `"invoices"`}, "A table of the database. Without it, the answer is about all of them, and has no masks or row filters."),
			"column":   column,
			"username": optional(validActorName, "Answer only for this user, written in any case. An unknown user is an error."),
			"allowed":  namesResult("The users whose decision is `allowed` or `some_columns`."),
			"unknown":  namesResult("The users whose decision is `unknown`."),
			"people":   listResult("Each person whom a rule allows or denies, or may allow, ordered by name. Anyone else is denied.", personAttributes()),
		},
		read: func(ctx context.Context, c *iomete.Client, m *dataAccessModel) (warning, err error) {
			return nil, m.read(ctx, c)
		},
	}
}

func personAttributes() map[string]schema.Attribute {
	policy := textResult("The name of the policy that wins, or of each that may.")
	return map[string]schema.Attribute{
		"user":     textResult("The username."),
		"decision": textResult("`allowed`, `some_columns`, `denied` or `unknown`. For a database, `some_columns` can also mean some tables."),
		"part":     textResult("In words, what is certainly allowed if that is only a part, such as `all except the column card_number`. Otherwise null."),
		"doubts": schema.ListAttribute{
			Computed: true, ElementType: types.StringType, MarkdownDescription: "What is not known, and could turn the decision, a mask or the row filter.",
		},
		"reasons": listResult("The rules that decide, or that may.", map[string]schema.Attribute{
			"policy_id": textResult("The policy's id."),
			"policy":    textResult("The policy's name."),
			"effect":    textResult("`allow`, `deny`, `allow_exception` or `deny_exception`."),
			"via":       textResult("Whom the rule names: `user`, `group NAME`, `everyone`, `role NAME`, `owner` or `unknown`."),
			"group":     textResult("The group that the person comes through, or null."),
		}),
		"masks": listResult("The masks on the columns that the person may read. `MASK_NONE` is left out.", map[string]schema.Attribute{
			"column": textResult("The column, or `*` if a tag may put the mask on any."),
			"mask":   textResult("The mask, followed by its expression if it is `CUSTOM`; or `unknown`."),
			"policy": policy,
		}),
		"row_filter": schema.SingleNestedAttribute{
			Computed: true, MarkdownDescription: "The filter on the rows, or null for all rows.",
			Attributes: map[string]schema.Attribute{"filter": textResult("The expression, or `unknown`."), "policy": policy},
		},
	}
}

func (m *dataAccessModel) read(ctx context.Context, c *iomete.Client) error {
	report, err := whocan.Run(ctx, c, whocan.Options{
		Access: m.Access.ValueString(), User: m.Username.ValueString(),
		Object: datapolicy.Object{Database: m.Database.ValueString(), Table: m.Table.ValueString(), Column: m.Column.ValueString()},
	})
	if err != nil {
		return err
	}
	if len(report.LeftOut) > 0 {
		return partialAnswer(report.LeftOut, "Use a token with the admin role READ_ONLY_ADMIN, or try again if the server failed.")
	}
	if len(report.People) > maxAccessRows {
		return failure.Errorf(failure.TooManyRows, "the answer has %d people, and the limit is %d", len(report.People), maxAccessRows).
			WithRemedy("Set username. For the whole answer, run \"terraform-provider-iomete who-can\".")
	}
	m.People, m.Allowed, m.Unknown = append([]whocan.Person{}, report.People...), []string{}, []string{}
	for _, p := range report.People {
		switch datapolicy.Decision(p.Decision) {
		case datapolicy.Allowed, datapolicy.SomeColumns:
			m.Allowed = append(m.Allowed, p.User)
		case datapolicy.Unknown:
			m.Unknown = append(m.Unknown, p.User)
		}
	}
	return nil
}

func partialAnswer[T fmt.Stringer](leftOut []T, remedy string) error {
	return failure.Errorf(failure.IncompleteReview, "a check must not pass on a partial answer.\n%s", lines(leftOut)).WithRemedy(remedy)
}
