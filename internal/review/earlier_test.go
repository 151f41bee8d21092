package review_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/review"
)

func TestAnEarlierReviewAsPeopleSaveIt(t *testing.T) {
	s := newRichSite(t, mock.Options{})
	s.AddUser("cy", "Équipe")
	s.SetGrant(s.jobs, mock.Group("Équipe"), view)
	s.AddPolicy(onCatalog("données", "données", toGroup("Équipe", "SELECT")))
	text := printed(t, s.review(review.Options{}).WriteJSON).Text

	var keys map[string]json.RawMessage
	tftest.Equal(t, "the error", json.Unmarshal([]byte(text), &keys), nil)
	keys["comment"] = []byte(`{"signed": [true]}`)
	sorted, _ := json.MarshalIndent(keys, "", "\t")
	garbled, _ := charmap.CodePage437.NewDecoder().String(text)
	byPowerShell, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(garbled, "\n", "\r\n"))
	for _, saved := range []string{text, "\ufeff" + text, string(sorted), byPowerShell} {
		earlier, err := review.DecodeEarlier(strings.NewReader(saved))
		tftest.Equal(t, "the error", err, nil)
		tftest.Equal(t, "the changes", changes(s.review(review.Options{Since: earlier})), nil)
	}

	firstRow := strings.Split(text, "\n")[4] + "\n"
	for saved, cause := range map[string]string{
		" \n":                                 "it is empty",
		"user,domain\nhunter2,sales":          "not JSON",
		`["hunter2"]`:                         "not a review",
		`{"version": 4, "token": "hunter2"}`:  "not a review",
		`{"format_version": "1.2"}`:           "not a review",
		`{"access": "hunter2"}`:               "not a review",
		`{"access": [hunter2]}`:               "stops being JSON",
		`{"access": [], "access": []}`:        "a key twice",
		`{"access": [{"user": ["hunter2"]}]}`: "user before byte",
		`{"access": []}`:                      `lacks the key "admins"`,
		`{"access": [{"user": "hunter2"}]}`:   "row 1 of its access is not whole",
		`{"about": {"time": "hunter2"}}`:      "RFC 3339",
		text[:len(text)/2]:                    "cut short",
		text + text:                           "more follows",

		strings.Replace(text, `"format_version": 1`, `"format_version": 2`, 1): "use a later release",
		strings.Replace(text, `"format_version": 1,`, "", 1):                   `lacks the key "format_version"`,
		strings.Replace(text, `"groups": [`, `"other": [`, 1):                  `lacks the key "groups"`,
		strings.Replace(text, firstRow, "", 1):                                 "it has been edited",
		strings.Replace(text, `"kind":"mask"`, `"kind":"hunter2"`, 1):          "unknown kind",
		strings.Replace(text, s.jobs, "hunter2", 1):                            "a bundle that its domains lack",
		strings.Replace(text, "É", "\xc9", 1):                                  "neither UTF-8 nor UTF-16",
	} {
		_, err := review.DecodeEarlier(strings.NewReader(saved))
		tftest.Text(t, fmt.Sprint(err)).Has(cause).Lacks("hunter2")
	}
	_, err := review.ReadEarlier(t.TempDir())
	tftest.Text(t, fmt.Sprint(err)).Has("review.json", "no such file", "--since takes")
}

// FuzzEarlierReview requires that whatever the reader accepts can be compared and printed, or is refused for a reason.
func FuzzEarlierReview(f *testing.F) {
	seeds, _ := filepath.Glob("testdata/*.json")
	for _, path := range seeds {
		seed, err := os.ReadFile(path) //nolint:gosec // A fixture.
		tftest.Equal(f, "the error", err, nil)
		f.Add(seed)
	}
	s := serve(f, mock.Options{})
	s.AddSample()
	present := s.review(review.Options{})
	f.Fuzz(func(t *testing.T, saved []byte) {
		earlier, err := review.DecodeEarlier(bytes.NewReader(saved))
		if err != nil {
			return
		}
		report, err := present.ComparedWith(earlier)
		if err != nil {
			tftest.Text(t, err.Error()).Has("the earlier review")
			return
		}
		tftest.Equal(t, "the error", report.WriteHTML(io.Discard), nil)
		_, err = review.DecodeEarlier(strings.NewReader(printed(t, report.WriteJSON).Text))
		tftest.Equal(t, "the error in reading the new review", err, nil)
		tftest.Equal(t, "whether a control character is printed", strings.ContainsAny(printed(t, report.WriteTable).Text, "\x00\x1b\r"), false)
	})
}
