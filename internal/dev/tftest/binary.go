package tftest

import "testing"

// Binary returns the path of the real binary, which is built once for all of a package's tests.
func Binary(tb testing.TB) string {
	tb.Helper()
	mirror, err := built()
	if err != nil {
		tb.Fatal(err)
	}
	return mirror.Binary
}
