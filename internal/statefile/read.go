package statefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"unicode"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/textfile"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

const maxBytes = 256 << 20

// Read reads the output of "terraform show -json" or "terraform state pull" from each path. With no path it returns nil.
func Read(paths []string, stdin io.Reader) (*State, error) {
	if len(paths) == 0 {
		return nil, nil
	}
	s := &State{
		owners: map[object]access.Actor{}, grants: map[string]access.Permissions{}, grantedOn: map[string]bool{},
		groups: map[string]bool{}, addresses: map[string]bool{}, sources: map[string]bool{},
	}
	for _, path := range paths {
		doc, err := readDocument(path, stdin, aState)
		if err == nil {
			err = s.add(nameOf(path), doc)
		}
		if err != nil {
			return nil, fmt.Errorf(`cannot use %s as a state: %w. --state takes the output of "terraform state pull" or "terraform show -json". `+
				"For several states, repeat --state", nameOf(path), err)
		}
	}
	return s, nil
}

// ReadPlan reads the output of "terraform show -json PLAN". A plan holds secrets in clear, so no error quotes a value.
func ReadPlan(path string, stdin io.Reader) (*Plan, error) {
	doc, err := readDocument(path, stdin, aPlan)
	if err != nil {
		return nil, fmt.Errorf(`cannot use %s as a plan: %w. Save a plan with "terraform plan -out=tfplan", `+
			`and give the output of "terraform show -json tfplan"`, nameOf(path), err)
	}
	plan, err := doc.plan()
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as a plan: %w", nameOf(path), err)
	}
	return plan, nil
}

func nameOf(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return fmt.Sprintf("%q", path)
}

// readDocument leaves the path in its errors to the caller.
func readDocument(path string, stdin io.Reader, wanted string) (doc *document, err error) {
	text, err := readText(path, stdin, maxBytes)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, pathErr.Err
	} else if err == nil && wanted == aPlan { // a state needs no choice: it takes every guess at a name
		text, err = withoutCodePage(text)
	}
	if err != nil {
		return nil, err
	}
	doc = &document{}
	if err := json.Unmarshal(text, doc); err != nil {
		return nil, explainBadJSON(text, err, wanted)
	}
	return doc, doc.checkIs(wanted)
}

// readText returns a file or standard input as UTF-8.
func readText(path string, r io.Reader, limit int64) ([]byte, error) {
	tooLarge := fmt.Errorf("it is over %d MiB", limit>>20)
	if path != Stdin {
		file, err := os.Open(path) //nolint:gosec // The user names the file.
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		if info, err := file.Stat(); err == nil && info.Size() > limit {
			return nil, tooLarge
		}
		r = file
	}
	limited := &io.LimitedReader{R: r, N: limit + 1}
	text, err := io.ReadAll(textfile.AsUTF8(limited))
	if limited.N == 0 {
		return nil, tooLarge
	}
	return text, err
}

// withoutCodePage undoes what PowerShell does to names that are not ASCII. Some Russian words pass for
// garbled ones, so a text with Cyrillic must also have the box-drawing characters that such damage brings.
func withoutCodePage(text []byte) ([]byte, error) {
	isCyrillic := func(r rune) bool { return r > unicode.MaxASCII && unicode.Is(unicode.Cyrillic, r) }
	if bytes.ContainsFunc(text, isCyrillic) && !bytes.ContainsFunc(text, func(r rune) bool { return r >= '\u2500' && r <= '\u259f' }) {
		return text, nil
	}
	switch originals := slices.CompactFunc(textfile.BeforeCodePage(text), bytes.Equal); len(originals) {
	case 0:
		return text, nil
	case 1:
		return originals[0], nil
	}
	return nil, errors.New("a Windows console's code page has garbled its names. " +
		"In PowerShell, first run [Console]::OutputEncoding = [Text.Encoding]::UTF8")
}

// explainBadJSON words its own errors, because those of package json quote the input.
func explainBadJSON(text []byte, err error, wanted string) error {
	start := bytes.TrimSpace(text)
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	switch {
	case len(start) == 0:
		return errors.New("it is empty")
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return errors.New("it is a saved plan, not its JSON")
	case bytes.HasPrefix(start, []byte(`{"@level"`)):
		return errors.New(`it is the log that "terraform plan -json" prints`)
	case bytes.HasPrefix(start, []byte("[command]")):
		return errors.New("the wrapper of the setup action has added its own lines. Set terraform_wrapper or tofu_wrapper to false")
	case !isSyntax:
		return otherJSON(wanted)
	case start[0] != '{':
		return errors.New("it is not JSON")
	case !json.Valid(text[:syntax.Offset-1]) && int(syntax.Offset) == len(text):
		return errors.New("it is cut short")
	}
	return fmt.Errorf("it stops being JSON at byte %d. It must hold one %s, and nothing else", syntax.Offset, wanted)
}
