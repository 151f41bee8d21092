// Command dist writes what a registry or a filesystem mirror expects of a release.
package main

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

const name = "terraform-provider-iomete"

var semver = regexp.MustCompile(`^\d+\.\d+\.\d+(-[0-9A-Za-z.-]+)?$`)

func main() {
	version := flag.String("version", "", "the version, without a v")
	platforms := flag.String("platforms", "", "a list of os_arch, separated by spaces")
	flag.Parse()
	if err := release(context.Background(), *version, strings.Fields(*platforms)); err != nil {
		log.Fatal(err)
	}
}

func release(ctx context.Context, version string, platforms []string) error {
	if !semver.MatchString(version) {
		return fmt.Errorf("the version %q is not like 1.2.3", version)
	}
	prefix := name + "_" + version + "_"
	manifest, err := os.ReadFile("terraform-registry-manifest.json")
	if err != nil {
		return err
	}
	files := map[string][]byte{prefix + "manifest.json": manifest}
	for _, platform := range platforms {
		fmt.Println("Building for", platform)
		if files[prefix+platform+".zip"], err = build(ctx, version, platform); err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
	}
	var sums []byte
	for _, file := range slices.Sorted(maps.Keys(files)) {
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(files[file]), file)
	}
	files[prefix+"SHA256SUMS"] = sums

	err = errors.Join(os.RemoveAll("dist"), os.Mkdir("dist", 0o755)) //nolint:gosec // A release is public.
	for file, content := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join("dist", file), content, 0o644)) //nolint:gosec // As above.
	}
	return err
}

// build returns the zip of a static binary. The same source gives the same bytes.
func build(ctx context.Context, version, platform string) ([]byte, error) {
	goos, goarch, _ := strings.Cut(platform, "_")
	dir, err := os.MkdirTemp("", name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	header := &zip.FileHeader{Name: name + "_v" + version, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
	if header.SetMode(0o755); goos == "windows" {
		header.Name += ".exe"
	}
	binary := filepath.Join(dir, header.Name)
	cmd := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false", "-ldflags", "-s -w -X main.version="+version, "-o", binary, ".") //nolint:gosec // The version is checked.
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch), os.Stderr
	if err := cmd.Run(); err != nil {
		return nil, err
	}
	content, err := os.ReadFile(binary) //nolint:gosec // Just built.
	if err != nil {
		return nil, err
	}
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	entry, err := archive.CreateHeader(header)
	if err == nil {
		_, err = entry.Write(content)
	}
	err = errors.Join(err, archive.Close())
	return zipped.Bytes(), err
}
