package printable

import (
	"bufio"
	"io"
	"iter"
	"strings"
)

// widestColumn keeps one long name from widening every line of a table.
const widestColumn = 48

// WriteTable writes the header and the rows in aligned columns, with a dash for an empty cell.
// It escapes the cells, and goes through the rows twice instead of keeping them.
func WriteTable(w io.Writer, header []string, rows iter.Seq[[]string]) error {
	widths := make([]int, len(header))
	measure := func(cells []string) {
		for i, cell := range cells {
			widths[i] = max(widths[i], min(Width(tableCell(cell)), widestColumn))
		}
	}
	measure(header)
	for cells := range rows {
		measure(cells)
	}

	out := bufio.NewWriter(w) // it keeps the first error for Flush
	writeLine := func(cells []string) error {
		last := len(cells) - 1
		for i, cell := range cells[:last] {
			cell = tableCell(cell)
			_, _ = out.WriteString(cell)
			_, _ = out.WriteString(strings.Repeat(" ", max(widths[i]-Width(cell), 0)+2))
		}
		_, _ = out.WriteString(tableCell(cells[last]))
		return out.WriteByte('\n')
	}
	_ = writeLine(header)
	for cells := range rows {
		if err := writeLine(cells); err != nil {
			return err
		}
	}
	return out.Flush()
}

func tableCell(text string) string {
	if text == "" {
		return "-"
	}
	return Escape(text)
}
