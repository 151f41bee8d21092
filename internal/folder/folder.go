// Package folder writes a command's folder of files: all of them, or none.
package folder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// File is one file of a folder.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Check fails unless dir is missing or empty, so that nothing is overwritten.
func Check(dir string) error {
	entries, err := os.ReadDir(dir)
	switch {
	case len(entries) > 0:
		return fmt.Errorf("the folder %q is not empty. Choose a new one, so that nothing is overwritten", dir)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot use %q as the folder: %w", dir, err)
	}
	return nil
}

// Write fills a new or empty folder. The files get their names, in order, only when all are whole.
func Write(ctx context.Context, dir string, files []File) error {
	err := Check(dir)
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
		scratch, err = os.MkdirTemp(parent, ".unfinished-")
	}
	if err != nil {
		return fmt.Errorf("cannot create the folder %q: %w", dir, err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	whole := filepath.Join(scratch, "files")
	if err = writeFiles(ctx, whole, files); err == nil && exists {
		err = moveFiles(whole, dir, files)
	} else if err == nil {
		err = os.Rename(whole, dir)
	}
	if err != nil {
		return fmt.Errorf("cannot write the files, so nothing was left in %q: %w", dir, err)
	}
	return nil
}

func writeFiles(ctx context.Context, dir string, files []File) error {
	if err := os.Mkdir(dir, 0o750); err != nil {
		return err
	}
	for _, f := range files {
		file, err := os.Create(filepath.Join(dir, f.Name)) //nolint:gosec // In the folder that the user names.
		if err != nil {
			return err
		}
		if err := errors.Join(f.Write(interruptible{ctx, file}), file.Sync(), file.Close()); err != nil {
			return err
		}
	}
	return nil
}

func moveFiles(from, to string, files []File) error {
	for i, f := range files {
		if err := os.Rename(filepath.Join(from, f.Name), filepath.Join(to, f.Name)); err != nil {
			for _, moved := range files[:i] {
				err = errors.Join(err, os.Remove(filepath.Join(to, moved.Name)))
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
