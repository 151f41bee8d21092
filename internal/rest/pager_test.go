package rest_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

type thing struct{ Name string }

func (e thing) Key() string          { return e.Name }
func (e thing) MissingField() string { return rest.FirstEmpty("name", e.Name) }

// longPage is an array that is long enough for the next page to be asked for while it is decoded.
func longPage(from, to int) string {
	var entries []string
	for i := from; i < to; i++ {
		entries = append(entries, fmt.Sprintf(`{"name":"%d","text":%q}`, i, strings.Repeat("x", 2000)))
	}
	return "[" + strings.Join(entries, ",") + "]"
}

func TestSecondPageIsReadOnceAfterALongFirstOne(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		pages   map[string]string // any other is answered with 404
		entries int
		kind    failure.Kind
	}{
		"paging is heeded":  {map[string]string{"0": longPage(0, 100), "1": longPage(100, 150), "2": "[]"}, 150, ""},
		"paging is ignored": {map[string]string{"0": longPage(0, 150), "1": longPage(0, 150)}, 150, ""},
		"page 1 fails":      {map[string]string{"0": longPage(0, 100)}, 0, failure.IncompleteList},
		"page 0 is broken":  {map[string]string{"0": longPage(0, 100) + "]", "1": "[]"}, 0, failure.Unexpected},
	} {
		t.Run(name, func(t *testing.T) {
			var secondPages atomic.Int32
			config := settingsFor("http://127.0.0.1")
			config.Transport = tftest.InMemory{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				number := r.URL.Query().Get("page")
				if number == "1" {
					secondPages.Add(1)
				}
				if c.pages[number] == "" {
					w.WriteHeader(http.StatusNotFound)
				}
				_, _ = io.WriteString(w, c.pages[number])
			})}
			listed, err := rest.List[thing](t.Context(), connect(t, config), rest.NewRequest(http.MethodGet, "/things").OnePass(rest.AllPages))
			requireKind(t, err, c.kind)
			tftest.Equal(t, "the entries", len(listed), c.entries)
			tftest.Equal(t, "the requests for page 1", secondPages.Load(), 1)
		})
	}
}
