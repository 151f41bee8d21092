package statefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/textfile"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

const maxBytes = 256 << 20

var errTooLarge = fmt.Errorf("it is over %d MiB", maxBytes>>20)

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
		var err error
		name := fmt.Sprintf("%q", path)
		if path == Stdin {
			name = "standard input"
			err = s.add(name, stdin)
		} else {
			err = s.addFile(name, path)
		}
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		if err != nil {
			return nil, fmt.Errorf(`cannot use %s as a state: %w. --state takes the output of "terraform state pull" or "terraform show -json"`, name, err)
		}
	}
	return s, nil
}

func (s *State) addFile(name, path string) error {
	file, err := os.Open(path) //nolint:gosec // The user names the file.
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
		return errTooLarge
	}
	return s.add(name, file)
}

func (s *State) add(name string, r io.Reader) error {
	limited := &io.LimitedReader{R: r, N: maxBytes + 1}
	doc, err := decode(textfile.AsUTF8(limited))
	if limited.N == 0 {
		return errTooLarge
	} else if err != nil {
		return err
	}
	resources, err := doc.resources()
	if err != nil {
		return err
	}
	file := newTraces(name)
	s.files = append(s.files, file)
	for _, r := range resources {
		if err := s.addResource(r, file); err != nil {
			return err
		}
	}
	return nil
}

// decode words its own errors, because those of package json quote the input.
func decode(r io.Reader) (doc document, err error) {
	decoder := json.NewDecoder(r)
	err = decoder.Decode(&doc)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return doc, fmt.Errorf("it stops being JSON at byte %d", syntax.Offset)
	} else if _, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return doc, errOtherJSON
	}
	switch {
	case errors.Is(err, io.EOF):
		return doc, errors.New("it is empty")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return doc, errors.New("it is cut short")
	case err != nil:
		return doc, err
	}
	return doc, expectEnd(io.MultiReader(decoder.Buffered(), r))
}

// expectEnd does not use the JSON decoder, whose time is quadratic in a run of white space.
func expectEnd(r io.Reader) error {
	chunk := make([]byte, 4096)
	for {
		n, err := r.Read(chunk)
		switch {
		case len(bytes.TrimSpace(chunk[:n])) > 0:
			return errors.New("more follows its JSON. For several states, repeat --state")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
	}
}
