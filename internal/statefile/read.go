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
		doc, err := readFile(path, stdin, decode)
		if err == nil {
			err = s.add(nameOf(path), doc)
		}
		if err != nil {
			return nil, fmt.Errorf(`cannot use %s as a state: %w. --state takes the output of "terraform state pull" or "terraform show -json"`, nameOf(path), err)
		}
	}
	return s, nil
}

func nameOf(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return fmt.Sprintf("%q", path)
}

// readFile gives a file or standard input to read as UTF-8, within the limit. Its errors leave the path to the caller.
func readFile[T any](path string, r io.Reader, read func(io.Reader) (T, error)) (result T, err error) {
	defer func() {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
	}()
	if path != Stdin {
		file, err := os.Open(path) //nolint:gosec // The user names the file.
		if err != nil {
			return result, err
		}
		defer func() { _ = file.Close() }()
		if info, err := file.Stat(); err == nil && info.Size() > maxBytes {
			return result, errTooLarge
		}
		r = file
	}
	limited := &io.LimitedReader{R: r, N: maxBytes + 1}
	if result, err = read(textfile.AsUTF8(limited)); limited.N == 0 {
		err = errTooLarge
	}
	return result, err
}

func (s *State) add(name string, doc document) error {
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
