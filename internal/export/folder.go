package export

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

type file struct {
	name    string
	content []byte
}

func checkEmpty(dir string) error {
	entries, err := os.ReadDir(dir)
	switch {
	case len(entries) > 0:
		return fmt.Errorf("the folder %q is not empty. Choose a new one, so that nothing is overwritten", dir)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot use %q as the folder: %w", dir, err)
	}
	return nil
}

// writeAll writes every file or, having removed those it wrote, none.
func writeAll(dir string, files []file) error {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return fmt.Errorf("cannot create the folder: %w", err)
	}
	var written []string
	for _, f := range files {
		path := filepath.Join(dir, f.name)
		out, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644) //nolint:gosec // Source files, in the user's folder.
		if err == nil {
			written = append(written, path)
			_, err = out.Write(f.content)
			err = errors.Join(err, out.Close())
		}
		if err != nil {
			for _, path := range written {
				err = errors.Join(err, os.Remove(path))
			}
			return fmt.Errorf("cannot write the module: %w", err)
		}
	}
	return nil
}
