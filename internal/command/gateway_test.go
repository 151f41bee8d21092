package command_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func TestCommandsPassAGateway(t *testing.T) {
	m, ca := mock.New(mock.Options{}), tftest.NewCertificate(t)
	m.AddSample()
	gateway := ca.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Key") != "s3cret" {
			http.Redirect(w, r, "/login", http.StatusFound)
			return
		}
		m.ServeHTTP(w, r)
	}), true)
	file := filepath.Join(t.TempDir(), "all.pem")
	if err := os.WriteFile(file, []byte(ca.CertPEM+ca.KeyPEM), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv(rest.EnvHost, gateway.URL)
	t.Setenv(rest.EnvToken, mock.Token(mock.Admin))
	t.Setenv(rest.EnvCACert, file)

	stdout, _ := run(t, 1, "doctor")
	stdout.Has(rest.EnvClientCert, rest.EnvClientKey)
	t.Setenv(rest.EnvClientCert, file)
	t.Setenv(rest.EnvClientKey, file)
	stdout, _ = run(t, 1, "doctor")
	stdout.Has(rest.EnvHeaders)
	t.Setenv(rest.EnvHeaders, "X-Key: s3cret")
	stdout, _ = run(t, 0, "doctor")
	stdout.Lacks("s3cret")
	run(t, 0, "export", "--out", t.TempDir())
}
