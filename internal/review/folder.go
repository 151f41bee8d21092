package review

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// The files in a review's folder.
const (
	htmlFile = "report.html"
	csvFile  = "access.csv"
	jsonFile = "review.json"
)

// CheckFolder fails unless dir is missing or empty, so that no earlier review is overwritten.
func CheckFolder(dir string) error {
	entries, err := os.ReadDir(dir)
	switch {
	case len(entries) > 0:
		return fmt.Errorf("the folder %q is not empty. Choose a new one, so that no earlier review is overwritten", dir)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot use %q as the folder: %w", dir, err)
	}
	return nil
}

// WriteFolder writes the report, the rows and the JSON. They get their names only when all three are whole.
func (r *Report) WriteFolder(ctx context.Context, dir string) error {
	err := CheckFolder(dir)
	if err != nil {
		return err
	}
	dir = filepath.Clean(dir)
	// A folder that exists may be a mount point or the working directory, so it is filled and not replaced.
	_, statErr := os.Stat(dir)
	parent, exists := dir, statErr == nil
	if !exists {
		parent = filepath.Dir(dir)
	}
	var scratch string
	if err = os.MkdirAll(parent, 0o750); err == nil {
		scratch, err = os.MkdirTemp(parent, ".unfinished-review-")
	}
	if err != nil {
		return fmt.Errorf("cannot create the folder %q: %w", dir, err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	whole := filepath.Join(scratch, "review")
	if err = r.writeFiles(ctx, whole); err == nil && exists {
		err = moveFiles(whole, dir)
	} else if err == nil {
		err = os.Rename(whole, dir)
	}
	if err != nil {
		return fmt.Errorf("cannot write the review, so nothing was left in %q: %w", dir, err)
	}
	return nil
}

func (r *Report) writeFiles(ctx context.Context, dir string) error {
	if err := os.Mkdir(dir, 0o750); err != nil {
		return err
	}
	for name, write := range map[string]func(io.Writer) error{
		htmlFile: r.WriteHTML, csvFile: r.WriteCSV, jsonFile: func(w io.Writer) error { return r.writeJSON(w, r.opts.Now) },
	} {
		file, err := os.Create(filepath.Join(dir, name)) //nolint:gosec // In the folder that the user names.
		if err != nil {
			return err
		}
		if err := errors.Join(write(interruptible{ctx, file}), file.Sync(), file.Close()); err != nil {
			return err
		}
	}
	return nil
}

// moveFiles moves the JSON last, because it is what --since takes for a review.
func moveFiles(from, to string) error {
	names := []string{htmlFile, csvFile, jsonFile}
	for i, name := range names {
		if err := os.Rename(filepath.Join(from, name), filepath.Join(to, name)); err != nil {
			for _, moved := range names[:i] {
				err = errors.Join(err, os.Remove(filepath.Join(to, moved)))
			}
			return err
		}
	}
	return nil
}

// interruptible lets Ctrl-C end the writing of a million rows.
type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if i.ctx.Err() != nil {
		return 0, errors.New("it was interrupted")
	}
	return i.w.Write(p)
}
