package statefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"

	"terraform-provider-iomete/internal/textfile"
)

var errNotAPlan = wrongFile("it is JSON, but not a plan")

func wrongFile(reason string) error {
	return fmt.Errorf(`%s. Save a plan with "terraform plan -out=tfplan", and give the output of "terraform show -json tfplan"`, reason)
}

// ReadPlan reads the output of "terraform show -json PLAN". A plan holds secrets in clear, so no error quotes a value.
func ReadPlan(path string, stdin io.Reader) (*Plan, error) {
	plan, err := readPlan(path, stdin)
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as a plan: %w", nameOf(path), err)
	}
	return plan, nil
}

func readPlan(path string, stdin io.Reader) (*Plan, error) {
	text, err := readFile(path, stdin, io.ReadAll)
	if err != nil {
		return nil, err
	}
	if text, err = withoutCodePage(text); err != nil {
		return nil, err
	}
	var doc planJSON
	if err := json.Unmarshal(text, &doc); err != nil {
		return nil, explainBadJSON(text, err)
	}
	return doc.plan()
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
		"In PowerShell, first run [Console]::OutputEncoding = [Text.Encoding]::UTF8, and then save it again")
}

// explainBadJSON words its own errors, because those of package json quote the input.
func explainBadJSON(text []byte, err error) error {
	start := bytes.TrimSpace(text)
	start = start[:min(len(start), 64)]
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	switch {
	case len(start) == 0:
		return wrongFile("it is empty")
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return wrongFile("it is a saved plan, not its JSON")
	case bytes.HasPrefix(start, []byte(`{"@level"`)):
		return wrongFile(`it is the log that "terraform plan -json" prints`)
	case bytes.HasPrefix(start, []byte("[command]")):
		return errors.New("the wrapper of the setup action has added its own lines. Set terraform_wrapper or tofu_wrapper to false")
	case !isSyntax:
		return errNotAPlan
	case start[0] != '{':
		return wrongFile("it is not JSON")
	case !json.Valid(text[:syntax.Offset-1]) && int(syntax.Offset) == len(text):
		return errors.New("it is cut short")
	}
	return fmt.Errorf("it stops being JSON at byte %d. It must hold one plan, and nothing else", syntax.Offset)
}
