package review

import (
	"context"
	"io"

	"terraform-provider-iomete/internal/folder"
)

// The files in a review's folder.
const (
	htmlFile = "report.html"
	csvFile  = "access.csv"
	jsonFile = "review.json"
)

// WriteFolder writes the report, the rows and the JSON. The JSON comes last, because it is what --since takes for a review.
func (r *Report) WriteFolder(ctx context.Context, dir string) error {
	return folder.Write(ctx, dir, []folder.File{
		{Name: htmlFile, Write: r.WriteHTML},
		{Name: csvFile, Write: r.WriteCSV},
		{Name: jsonFile, Write: func(w io.Writer) error { return r.writeJSON(w, r.opts.Now) }},
	})
}
