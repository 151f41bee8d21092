package provider

import (
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/float64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/report"
	"terraform-provider-iomete/internal/rest"
)

// settings is the provider block. Nil means not set.
type settings struct {
	Host                  *string           `tfsdk:"host"`
	Token                 *string           `tfsdk:"token"`
	CACertFile            *string           `tfsdk:"ca_cert_file"`
	CACertPEM             *string           `tfsdk:"ca_cert_pem"`
	ClientCertPEM         *string           `tfsdk:"client_cert_pem"`
	ClientKeyPEM          *string           `tfsdk:"client_key_pem"`
	InsecureSkipVerify    *bool             `tfsdk:"insecure_skip_verify"`
	Headers               map[string]string `tfsdk:"headers"`
	RequestTimeout        *string           `tfsdk:"request_timeout"`
	MaxRetries            *int              `tfsdk:"max_retries"`
	MaxConcurrentRequests *int              `tfsdk:"max_concurrent_requests"`
	RequestsPerSecond     *float64          `tfsdk:"requests_per_second"`
	ValidatePermissions   *bool             `tfsdk:"validate_permissions"`
	RequireExistingActors *bool             `tfsdk:"require_existing_actors"`
}

func (s settings) applyTo(c *rest.Config) {
	override(&c.Host, s.Host)
	override(&c.Token, s.Token)
	override(&c.CACertFile, s.CACertFile)
	override(&c.CACertPEM, s.CACertPEM)
	override(&c.ClientCertPEM, s.ClientCertPEM)
	override(&c.ClientKeyPEM, s.ClientKeyPEM)
	override(&c.InsecureSkipVerify, s.InsecureSkipVerify)
	override(&c.MaxRetries, s.MaxRetries)
	override(&c.MaxConnectRetries, s.MaxRetries) // whoever sets it may be waiting for a server to start
	override(&c.MaxConcurrent, s.MaxConcurrentRequests)
	override(&c.RequestsPerSecond, s.RequestsPerSecond)
	c.Headers = s.Headers
	if s.RequestTimeout != nil {
		c.RequestTimeout, _ = time.ParseDuration(*s.RequestTimeout) // validDuration has seen it
	}
}

func override[T any](value, with *T) {
	if with != nil {
		*value = *with
	}
}

var settingsSchema = schema.Schema{
	MarkdownDescription: "Manages IOMETE domains, and who may do what in them.",
	Attributes: map[string]schema.Attribute{
		"host": schema.StringAttribute{
			Optional: true,
			MarkdownDescription: "The address of the IOMETE console, or else `IOMETE_HOST`. " +
				"Without a scheme it is `https`. A path prefix is kept.",
		},
		"token": schema.StringAttribute{
			Optional: true, Sensitive: true,
			MarkdownDescription: "An access token, or else `IOMETE_API_TOKEN`. Line ends, quotes and a leading `Bearer ` are dropped.",
		},
		"ca_cert_file": schema.StringAttribute{
			Optional:            true,
			MarkdownDescription: "A PEM or DER file of certificates to trust beside the system's, or else `IOMETE_CA_CERT_FILE`.",
		},
		"ca_cert_pem": schema.StringAttribute{
			Optional:            true,
			MarkdownDescription: "PEM certificates to trust beside the system's and those of `ca_cert_file`.",
		},
		"client_cert_pem": schema.StringAttribute{
			Optional:            true,
			MarkdownDescription: "A PEM certificate for mutual TLS, or else the file that `IOMETE_CLIENT_CERT_FILE` names.",
			Validators:          []validator.String{stringvalidator.AlsoRequires(path.MatchRoot("client_key_pem"))},
		},
		"client_key_pem": schema.StringAttribute{
			Optional: true, Sensitive: true,
			MarkdownDescription: "The unencrypted PEM key of `client_cert_pem`, or else the file that `IOMETE_CLIENT_KEY_FILE` names.",
			Validators:          []validator.String{stringvalidator.AlsoRequires(path.MatchRoot("client_cert_pem"))},
		},
		"insecure_skip_verify": schema.BoolAttribute{
			Optional:            true,
			MarkdownDescription: "Accept any server certificate, or else `IOMETE_INSECURE_SKIP_VERIFY`. Every run then warns.",
		},
		"headers": schema.MapAttribute{
			Optional: true, Sensitive: true, ElementType: types.StringType,
			MarkdownDescription: "More headers for every request, for an access gateway. They cannot replace the two that carry the token. " +
				"If this is not set, they come from `IOMETE_HEADERS`: a JSON object, or one `Name: value` on each line.",
			Validators: []validator.Map{mapvalidator.NoNullValues()},
		},
		"request_timeout": schema.StringAttribute{
			Optional:            true,
			MarkdownDescription: "The limit on one attempt at a request. Defaults to `\"60s\"`.",
			Validators:          []validator.String{validDuration},
		},
		"max_retries": schema.Int64Attribute{
			Optional: true,
			MarkdownDescription: "How often a request is repeated after a temporary failure. Defaults to 5, " +
				"or to 3 for a failure to connect to a server that has not answered yet.",
			Validators: []validator.Int64{int64validator.Between(0, 100)},
		},
		"max_concurrent_requests": schema.Int64Attribute{
			Optional:            true,
			MarkdownDescription: "How many requests may be under way at once. Defaults to 16.",
			Validators:          []validator.Int64{int64validator.Between(1, 1024)},
		},
		"requests_per_second": schema.Float64Attribute{
			Optional:            true,
			MarkdownDescription: "A limit on the rate of requests. Defaults to 0, which is no limit.",
			Validators:          []validator.Float64{float64validator.AtLeast(0)},
		},
		"require_existing_actors": schema.BoolAttribute{
			Optional: true,
			MarkdownDescription: "Fail the plan, instead of warning, if it names a new user or group that neither exists nor is created by the plan. " +
				"Defaults to `false`.",
		},
		"validate_permissions": schema.BoolAttribute{
			Optional:            true,
			MarkdownDescription: "Check new permission names against the server's permission list at plan. Defaults to `true`.",
		},
	},
}

func failSettings(diags *diag.Diagnostics, joined error) {
	for _, err := range failure.Split(joined) {
		summary, detail := report.Explain(err)
		if setting := failure.Of(err).Setting; setting != "" {
			diags.AddAttributeError(path.Root(setting), summary, detail)
		} else {
			diags.AddError(summary, detail)
		}
	}
}
