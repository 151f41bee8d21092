package review

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/textfile"
)

var (
	errNotAReview = errors.New("it is JSON, but not a review")
	errCutShort   = errors.New("it is cut short")
)

// Earlier is a saved review. It keeps the grants that the rows come from, which take far less memory than the rows.
type Earlier struct {
	formatVersion int // zero for release 0.2.0, which has no about, domains, groups, users or whole policies
	about         about
	admins        []Admin
	policies      []DataPolicy
	leftOut       []LeftOut
	domains       []savedDomain
	groups        []savedGroup
	users         []string
	missing       []access.Actor // those who are named, and did not exist

	rows        int
	bundles     map[string]*bundleInRows // by id
	memberships map[[2]string]bool       // a group and a user
	people      map[string]bool
}

// ReadEarlier reads a review in JSON, or the folder that holds one.
func ReadEarlier(path string) (*Earlier, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, jsonFile)
	}
	var e *Earlier
	file, err := os.Open(path) //nolint:gosec // The user names the file.
	if err == nil {
		defer func() { _ = file.Close() }()
		e, err = DecodeEarlier(file)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf(`cannot use %q as an earlier review: %w. --since takes a folder that "review --out" wrote, or the output of "review --format json"`, path, err)
	}
	return e, nil
}

// DecodeEarlier reads a review in JSON. Its errors quote nothing, since a file given by mistake may hold secrets.
func DecodeEarlier(r io.Reader) (*Earlier, error) {
	e := &Earlier{bundles: map[string]*bundleInRows{}, memberships: map[[2]string]bool{}, people: map[string]bool{}}
	decoder := json.NewDecoder(textfile.AsUTF8(r))
	if start, err := decoder.Token(); errors.Is(err, io.EOF) {
		return nil, errors.New("it is empty")
	} else if err != nil {
		return nil, errors.New("it is not JSON")
	} else if start != json.Delim('{') {
		return nil, errNotAReview
	}
	keys, err := e.decodeKeys(decoder)
	if _, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("it stops being JSON after byte %d", decoder.InputOffset())
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, fmt.Errorf("%s before byte %d has another type than in a review", cmp.Or(wrong.Field, "an entry"), decoder.InputOffset())
	} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errCutShort
	} else if err != nil {
		return nil, err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("more follows its JSON")
	}
	if err := e.check(keys); err != nil {
		return nil, err
	}
	return e, nil
}

// decodeKeys goes through the object one entry at a time, since it may have a million rows.
func (e *Earlier) decodeKeys(d *json.Decoder) (keys []string, err error) {
	for d.More() {
		token, err := d.Token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		if slices.Contains(keys, key) {
			return nil, errors.New("it has a key twice")
		}
		if err := e.decodeValue(d, key); err != nil {
			return nil, err
		}
		if slices.Contains(requiredKeys[formatVersion], key) {
			keys = append(keys, key)
		}
	}
	_, err = d.Token()
	return keys, err
}

func (e *Earlier) decodeValue(d *json.Decoder, key string) error {
	switch key {
	case "format_version":
		if err := d.Decode(&e.formatVersion); err != nil || e.formatVersion < 1 {
			return errNotAReview
		} else if e.formatVersion > formatVersion {
			return fmt.Errorf("it has the format %d, and this release reads up to %d, so use a later release", e.formatVersion, formatVersion)
		}
		return nil
	case "about":
		return decodeEntry(d, &e.about)
	case "access":
		return decodeEach(d, e.addRow)
	case "admins":
		return decodeList(d, &e.admins)
	case "data_policies", "mask_policies", "row_filter_policies", "tag_policies":
		return decodeList(d, &e.policies)
	case "left_out":
		return decodeList(d, &e.leftOut)
	case "domains":
		return decodeList(d, &e.domains)
	case "groups":
		return decodeList(d, &e.groups)
	case "users":
		return decodeList(d, &e.users)
	case "missing":
		return decodeList(d, &e.missing)
	case "changes":
		return decodeEach(d, func(struct{}) error { return nil })
	}
	return d.Decode(&json.RawMessage{})
}

func decodeList[T any](d *json.Decoder, list *[]T) error {
	return decodeEach(d, func(entry T) error {
		*list = append(*list, entry)
		return nil
	})
}

func decodeEach[T any](d *json.Decoder, use func(T) error) error {
	if start, err := d.Token(); err != nil {
		return err
	} else if start != json.Delim('[') {
		return errNotAReview
	}
	for d.More() {
		var entry T
		if err := decodeEntry(d, &entry); err != nil {
			return err
		}
		if err := use(entry); err != nil {
			return err
		}
	}
	_, err := d.Token()
	return err
}

// decodeEntry undoes or refuses damage to a name, which would pass for one person's loss and another's gain.
func decodeEntry(d *json.Decoder, entry any) error {
	var text json.RawMessage
	if err := d.Decode(&text); err != nil {
		return err
	}
	if bytes.Contains(text, []byte(string(utf8.RuneError))) {
		return errors.New("a name in it is neither UTF-8 nor UTF-16. Save it again in one of those")
	}
	// A console's code page turns nearly every letter beyond ASCII into line-drawing characters.
	if bytes.ContainsFunc(text, func(r rune) bool { return r >= '─' && r <= '▟' }) {
		if originals := textfile.BeforeCodePage(text); len(originals) > 0 {
			text = originals[0]
		}
	}
	err := json.Unmarshal(text, entry)
	if _, isOtherType := errors.AsType[*json.UnmarshalTypeError](err); err != nil && !isOtherType {
		return errors.New("its time is not in the form of RFC 3339")
	}
	return err
}
