package lifecycle

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// privateState is the part of a resource's state that only the provider sees. The framework does not export its type.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// loadPrivate returns the zero value if the key is absent.
func loadPrivate[T any](ctx context.Context, private privateState, key string) (value T) {
	encoded, _ := private.GetKey(ctx, key) // it fails only for a reserved key
	_ = json.Unmarshal(encoded, &value)
	return value
}

func savePrivate[T any](ctx context.Context, diags *diag.Diagnostics, private privateState, key string, value T) {
	encoded, _ := json.Marshal(value) // strings and structs of strings always encode
	diags.Append(private.SetKey(ctx, key, encoded)...)
}

// plannedFromKey holds the Key that a block gives up or keeps. It is all that links the two plans of a replacement.
const plannedFromKey = "planned_from"

// forgetPlan drops that link. If it stayed, the plan after an object's disappearance would pass for a replacement.
func forgetPlan(ctx context.Context, diags *diag.Diagnostics, private privateState) {
	diags.Append(private.SetKey(ctx, plannedFromKey, nil)...)
}
