// Command schemajson prints the provider's schema for tfplugindocs, as "terraform
// providers schema -json" would. A CLI before 1.14 leaves out list resources, and
// one before 1.12 identities, so the docs would depend on who generated them.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/provider"
)

func main() {
	schema, err := describe(context.Background())
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(tfjson.ProviderSchemas{
			FormatVersion: "1.0", Schemas: map[string]*tfjson.ProviderSchema{"iomete": schema},
		})
	}
	if err != nil {
		log.Fatal(err)
	}
}

func describe(ctx context.Context) (*tfjson.ProviderSchema, error) {
	server := provider.Server(provider.New("dev"))
	schemas, err := server.GetProviderSchema(ctx, &tfprotov6.GetProviderSchemaRequest{})
	if err != nil {
		return nil, err
	}
	identities, err := server.GetResourceIdentitySchemas(ctx, &tfprotov6.GetResourceIdentitySchemasRequest{})
	if err != nil {
		return nil, err
	}
	if problems := append(schemas.Diagnostics, identities.Diagnostics...); len(problems) > 0 {
		return nil, fmt.Errorf("%s: %s", problems[0].Summary, problems[0].Detail)
	}
	return &tfjson.ProviderSchema{
		ConfigSchema:            schemaOf(schemas.Provider),
		ResourceSchemas:         each(schemas.ResourceSchemas, schemaOf),
		DataSourceSchemas:       each(schemas.DataSourceSchemas, schemaOf),
		ListResourceSchemas:     each(schemas.ListResourceSchemas, schemaOf),
		ResourceIdentitySchemas: each(identities.IdentitySchemas, identityOf),
		Functions:               each(schemas.Functions, signatureOf),
	}, nil
}

func each[In, Out any](all map[string]In, convert func(In) Out) map[string]Out {
	converted := map[string]Out{}
	for name, value := range all {
		converted[name] = convert(value)
	}
	return converted
}

func schemaOf(s *tfprotov6.Schema) *tfjson.Schema {
	return &tfjson.Schema{Version: uint64(s.Version), Block: &tfjson.SchemaBlock{ //nolint:gosec // A version is not negative.
		Description: s.Block.Description, DescriptionKind: tfjson.SchemaDescriptionKindMarkdown, Attributes: attributesOf(s.Block.Attributes),
	}}
}

var nesting = map[tfprotov6.SchemaObjectNestingMode]tfjson.SchemaNestingMode{
	tfprotov6.SchemaObjectNestingModeSingle: tfjson.SchemaNestingModeSingle,
	tfprotov6.SchemaObjectNestingModeList:   tfjson.SchemaNestingModeList,
	tfprotov6.SchemaObjectNestingModeSet:    tfjson.SchemaNestingModeSet,
	tfprotov6.SchemaObjectNestingModeMap:    tfjson.SchemaNestingModeMap,
}

func attributesOf(attributes []*tfprotov6.SchemaAttribute) map[string]*tfjson.SchemaAttribute {
	all := map[string]*tfjson.SchemaAttribute{}
	for _, a := range attributes {
		all[a.Name] = &tfjson.SchemaAttribute{
			Description: a.Description, DescriptionKind: tfjson.SchemaDescriptionKindMarkdown,
			Required: a.Required, Optional: a.Optional, Computed: a.Computed, Sensitive: a.Sensitive, Deprecated: a.Deprecated,
		}
		if nested := a.NestedType; nested != nil {
			all[a.Name].AttributeNestedType = &tfjson.SchemaNestedAttributeType{NestingMode: nesting[nested.Nesting], Attributes: attributesOf(nested.Attributes)}
		} else {
			all[a.Name].AttributeType = tftest.CtyType(a.Type)
		}
	}
	return all
}

func identityOf(s *tfprotov6.ResourceIdentitySchema) *tfjson.IdentitySchema {
	identity := &tfjson.IdentitySchema{Version: uint64(s.Version), Attributes: map[string]*tfjson.IdentityAttribute{}} //nolint:gosec // As above.
	for _, a := range s.IdentityAttributes {
		identity.Attributes[a.Name] = &tfjson.IdentityAttribute{
			IdentityType: tftest.CtyType(a.Type), Description: a.Description,
			RequiredForImport: a.RequiredForImport, OptionalForImport: a.OptionalForImport,
		}
	}
	return identity
}

func signatureOf(f *tfprotov6.Function) *tfjson.FunctionSignature {
	signature := &tfjson.FunctionSignature{Summary: f.Summary, Description: f.Description, ReturnType: tftest.CtyType(f.Return.Type)}
	for _, p := range f.Parameters {
		signature.Parameters = append(signature.Parameters, &tfjson.FunctionParameter{Name: p.Name, Description: p.Description, Type: tftest.CtyType(p.Type)})
	}
	return signature
}
