package iomete_test

import (
	"encoding/pem"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

// No test here sends a request to the hosts that it names.

func TestHostForms(t *testing.T) {
	for host, want := range map[string]string{
		"iomete.example.com":          "https://iomete.example.com",
		"iomete.example.com:8443/":    "https://iomete.example.com:8443",
		" http://[::1]:80/lake//\r\n": "http://[::1]:80/lake",
	} {
		tftest.Equal(t, host, connect(t, settingsFor(host)).Address(), want)
	}
	for _, host := range []string{"ftp://example.com", "https://ana:hunter2@example.com", "example.com?hunter2", "https://", "iomt_hunter2"} {
		_, err := iomete.New(settingsFor(host))
		requireKind(t, err, failure.BadSetting, "https://iomete.example.com")
		tftest.Text(t, err.Error()).Lacks("hunter2")
	}
}

func TestPlainHTTPWarnsBeyondLoopback(t *testing.T) {
	for host, warnings := range map[string]int{
		"http://iomete.example.com": 1, "http://127.0.0.1.example.com": 1, "https://iomete.example.com": 0,
		"http://localhost:8080": 0, "http://127.0.0.1": 0, "http://[::1]": 0,
	} {
		tftest.Equal(t, host, len(connect(t, settingsFor(host)).Warnings()), warnings)
	}
}

func TestCertificateFileAsPeopleSaveIt(t *testing.T) {
	ca, other := tftest.NewCertificate(t), tftest.NewCertificate(t)
	config := settingsFor(ca.Serve(t, mock.New(mock.Options{}), false).URL)
	config.CACertFile = filepath.Join(t.TempDir(), "ca.crt")
	try := func(content string) error {
		if err := os.WriteFile(config.CACertFile, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		c, err := iomete.New(config)
		if err != nil {
			return err
		}
		defer c.Close()
		return c.RequireFlag(t.Context())
	}
	der, _ := pem.Decode([]byte(ca.CertPEM))
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(ca.CertPEM)
	for name, content := range map[string]string{
		"DER": string(der.Bytes), "UTF-16": utf16, "BOM and CRLF": "\uFEFF" + strings.ReplaceAll(ca.CertPEM, "\n", "\r\n"),
		"indented": "  " + strings.ReplaceAll(ca.CertPEM, "\n", " \n  "), "a bundle": other.CertPEM + "# The root\n" + ca.CertPEM,
	} {
		if err := try(content); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	requireKind(t, try(other.CertPEM), failure.Certificate)
	requireKind(t, try(""), failure.BadSetting, "holds no certificate")
	requireKind(t, try(ca.KeyPEM), failure.BadSetting, "holds no certificate")
	requireKind(t, try(ca.CertPEM+other.CertPEM[:100]), failure.BadSetting, "1 of its 2 certificates")
}

func TestSkipVerifyFromTheEnvironment(t *testing.T) {
	t.Setenv(rest.EnvHost, tftest.NewCertificate(t).Serve(t, mock.New(mock.Options{}), false).URL)
	t.Setenv(rest.EnvToken, mock.Token(mock.Admin))
	for value, want := range map[string]failure.Kind{"true": "", "false": failure.Certificate, "": failure.Certificate, "yes": failure.BadSetting} {
		t.Setenv(rest.EnvInsecure, value)
		config, err := rest.FromEnvironment("test")
		if err == nil {
			err = connect(t, config).RequireFlag(t.Context())
		}
		requireKind(t, err, want)
	}
}
