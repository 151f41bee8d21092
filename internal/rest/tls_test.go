package rest_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

func TestCertificateFileAsPeopleSaveIt(t *testing.T) {
	config, other := http1.serve(t, answerEmpty), tftest.NewCertificate(t)
	ca := config.CACertPEM
	try := func(content string) error {
		config.CACertPEM, config.CACertFile = "", tempFile(t, content)
		return tryRead(t, config)
	}
	der, _ := pem.Decode([]byte(ca))
	for name, content := range map[string]string{
		"DER": string(der.Bytes), "BOM and CRLF": "\uFEFF" + strings.ReplaceAll(ca, "\n", "\r\n"),
		"UTF-16": utf16(ca, unicode.LittleEndian, unicode.UseBOM), "UTF-16 without a mark": utf16(ca, unicode.LittleEndian, unicode.IgnoreBOM),
		"indented": "  " + strings.ReplaceAll(ca, "\n", " \n  "), "a bundle": other.CertPEM + "# The root\n" + ca,
		"joined without a line end": strings.TrimSpace(other.CertPEM) + ca, "beside a key": other.KeyPEM + ca,
	} {
		if err := try(content); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		tftest.Equal(t, "the warnings of "+name, len(connect(t, config).Warnings()), 0)
	}
	requireKind(t, try(other.CertPEM), failure.Certificate)
	requireKind(t, try(""), failure.BadSetting).Has("holds no certificate")
	requireKind(t, try(other.KeyPEM), failure.BadSetting).Has("holds no certificate")
	requireKind(t, try(ca[:100]), failure.BadSetting).Has("certificate 1 of 1 cannot be read")
	requireKind(t, try(strings.Repeat(ca[:100], 50)), failure.BadSetting).Has("nor can 45 more")
	requireKind(t, try(strings.Repeat(" ", 16<<20+1)), failure.BadSetting).Has("over 16 MiB")
}

// withNegativeSerial returns a certificate that OpenSSL reads and Go refuses, like some old roots.
func withNegativeSerial(t *testing.T) string {
	t.Helper()
	block, _ := pem.Decode([]byte(tftest.NewCertificate(t).CertPEM))
	const versionThenInteger = "\xa0\x03\x02\x01\x02\x02"
	serial := strings.Index(string(block.Bytes), versionThenInteger) + len(versionThenInteger) + 1 // after its length
	block.Bytes[serial] = 0x81
	return string(pem.EncodeToMemory(block))
}

func TestUnreadableCertificateInABundleIsNamedAndSkipped(t *testing.T) {
	config := http1.serve(t, answerEmpty)
	ca := config.CACertPEM
	for bundle, cause := range map[string]string{
		withNegativeSerial(t) + ca: `certificate 1 of 2 ("CN=test") cannot be read: x509: negative serial number`,
		ca[:100] + "\n" + ca:       "certificate 1 of 2 cannot be read: its text is damaged",
		ca + ca[:100]:              "certificate 2 of 2 cannot be read",
	} {
		config.CACertPEM = bundle
		c := connect(t, config)
		requireKind(t, send(t, c, readModules), "")
		tftest.Equal(t, "the warnings", len(c.Warnings()), 1)
		requireKind(t, c.Warnings()[0], failure.CASkipped).Has("ca_cert_pem", cause)
	}
}

// demandCertificate makes a server ask for a client certificate, and list an issuer that no client here has.
func demandCertificate(auth tls.ClientAuthType) func(*httptest.Server) {
	return func(s *httptest.Server) {
		s.TLS.ClientAuth, s.TLS.ClientCAs = auth, x509.NewCertPool()
		s.TLS.ClientCAs.AddCert(&x509.Certificate{Raw: []byte("root"), RawSubject: []byte("another root")})
	}
}

// requireHangUp requires the error of a refused client certificate. Its kind depends on whether the server's alert is read in time.
func requireHangUp(t *testing.T, err error) tftest.Output {
	t.Helper()
	if failure.Is(err, failure.Unreachable) {
		return requireKind(t, err, failure.Unreachable)
	}
	return requireKind(t, err, failure.Certificate)
}

func TestLostAlertStillNamesTheClientCertificate(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		hangUp := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
		requireKind(t, tryRead(t, p.serve(t, hangUp, demandCertificate(tls.RequestClientCert))), failure.Unreachable).Has("asks for a client certificate")
		requireKind(t, tryRead(t, p.serve(t, hangUp)), failure.Unreachable).Lacks("certificate")
	})
}

func TestClientCertificateIsSentWhateverIssuersTheServerLists(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		var received atomic.Value
		config := p.serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			received.Store(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: r.TLS.PeerCertificates[0].Raw})))
		}), demandCertificate(tls.RequireAnyClientCert))
		requireHangUp(t, tryRead(t, config)).Has("Set client_cert_pem", rest.EnvClientCert)

		client := tftest.NewCertificate(t)
		config.ClientCertPEM, config.ClientKeyPEM = client.CertPEM, client.KeyPEM
		requireKind(t, tryRead(t, config), "")
		tftest.Equal[any](t, "the certificate", received.Load(), client.CertPEM)
	})
}

func TestRefusedClientCertificateIsNotCalledMissing(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		config, client := p.serve(t, answerEmpty, demandCertificate(tls.RequireAndVerifyClientCert)), tftest.NewCertificate(t)
		config.ClientCertPEM, config.ClientKeyPEM = client.CertPEM, client.KeyPEM
		requireHangUp(t, tryRead(t, config)).Has("trusts its issuer").Lacks("client_cert_pem")
	})
}

func TestClientCertificateFromTheEnvironment(t *testing.T) {
	server := http1.serve(t, answerEmpty, demandCertificate(tls.RequireAnyClientCert))
	client, other := tftest.NewCertificate(t), tftest.NewCertificate(t)
	cert, key := tempFile(t, client.CertPEM), tempFile(t, utf16(client.KeyPEM, unicode.LittleEndian, unicode.UseBOM))
	keyText := strings.Split(client.KeyPEM, "\n")[1]
	for name, test := range map[string]struct{ cert, key, cause string }{
		"two files":        {cert: cert, key: key},
		"quoted paths":     {cert: `"` + cert + `"`, key: key + "\r"},
		"one file":         {cert: tempFile(t, client.KeyPEM+client.CertPEM)},
		"no key":           {cert: cert, cause: rest.EnvClientKey + " must name"},
		"no certificate":   {key: key, cause: rest.EnvClientCert + " is not"},
		"another key":      {cert: cert, key: tempFile(t, other.KeyPEM), cause: "does not match"},
		"swapped":          {cert: key, key: cert, cause: "switched"},
		"encrypted":        {cert: cert, key: tempFile(t, strings.ReplaceAll(client.KeyPEM, "PRIVATE", "ENCRYPTED PRIVATE")), cause: "the key is encrypted"},
		"PEM for a path":   {cert: cert, key: client.KeyPEM, cause: "takes the path of a file"},
		"a key for a path": {cert: cert, key: keyText, cause: "Cannot read " + rest.EnvClientKey},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv(rest.EnvClientCert, test.cert)
			t.Setenv(rest.EnvClientKey, test.key)
			config := withEnvironment(t, server)
			if test.cause != "" {
				requireKind(t, tryRead(t, config), failure.BadSetting).Has(test.cause).Lacks(keyText)
				config.ClientCertPEM, config.ClientKeyPEM = client.CertPEM, client.KeyPEM // the provider block wins
			}
			requireKind(t, tryRead(t, config), "")
		})
	}
}
