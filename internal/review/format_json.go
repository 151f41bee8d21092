package review

import (
	"io"
	"slices"

	"terraform-provider-iomete/internal/printable"
)

// WriteJSON writes one object.
func (r *Report) WriteJSON(w io.Writer) error {
	o := printable.NewObject(w)
	printable.List(o, "access", r.Rows())
	printable.List(o, "admins", slices.Values(r.Admins))
	printable.List(o, "data_policies", slices.Values(r.DataPolicies))
	printable.List(o, "findings", slices.Values(r.Findings))
	printable.List(o, "left_out", slices.Values(r.LeftOut))
	printable.List(o, "notes", slices.Values(r.Notes))
	return o.Close()
}
