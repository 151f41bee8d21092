package rest

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

func (c Config) tls() (*tls.Config, error) {
	config := &tls.Config{
		MinVersion:         tls.VersionTLS12,
		InsecureSkipVerify: c.InsecureSkipVerify, //nolint:gosec // The user asked for it, and is warned.
	}
	if c.ClientCertPEM != "" || c.ClientKeyPEM != "" {
		pair, err := tls.X509KeyPair(plainPEM([]byte(c.ClientCertPEM)), plainPEM([]byte(c.ClientKeyPEM)))
		if err != nil {
			return nil, badSetting("client_cert_pem", "client_cert_pem and client_key_pem must be a PEM certificate and its unencrypted key: %v.", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	if c.CACertFile == "" && c.CACertPEM == "" {
		return config, nil
	}
	var err error
	if config.RootCAs, err = x509.SystemCertPool(); err != nil {
		config.RootCAs = x509.NewCertPool()
	}
	if c.CACertFile != "" {
		if strings.Contains(c.CACertFile, "-----BEGIN") {
			return nil, badSetting("ca_cert_file", "ca_cert_file (%s) takes a path. Give PEM text as ca_cert_pem.", EnvCACert)
		}
		data, err := os.ReadFile(c.CACertFile)
		if err == nil {
			err = trust(config.RootCAs, data)
		}
		if err != nil {
			return nil, badSetting("ca_cert_file", "Cannot use %q as ca_cert_file (%s): %v.", c.CACertFile, EnvCACert, err)
		}
	}
	if c.CACertPEM != "" {
		if err := trust(config.RootCAs, []byte(c.CACertPEM)); err != nil {
			return nil, badSetting("ca_cert_pem", "Cannot use ca_cert_pem: %v.", err)
		}
	}
	return config, nil
}

// trust adds every certificate in data, which is PEM or DER. Unlike
// AppendCertsFromPEM, it does not pass over a damaged one.
func trust(pool *x509.CertPool, data []byte) error {
	certs, err := x509.ParseCertificates(data)
	if err != nil {
		text := plainPEM(data)
		for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
			if cert, err := x509.ParseCertificate(block.Bytes); err == nil {
				certs = append(certs, cert)
			}
		}
		if begun := strings.Count(string(text), "-----BEGIN CERTIFICATE"); begun > len(certs) {
			return fmt.Errorf("%d of its %d certificates cannot be read", begun-len(certs), begun)
		}
	}
	if len(certs) == 0 {
		return errors.New(`it holds no certificate, which starts with "-----BEGIN CERTIFICATE-----"`)
	}
	for _, cert := range certs {
		pool.AddCert(cert)
	}
	return nil
}

var lineBreak = regexp.MustCompile(`[ \t\x{FEFF}]*(^|[\r\n])[\s\x{FEFF}]*`)

// plainPEM undoes what editors and heredocs do to PEM: UTF-16, byte-order marks, line ends and indentation.
func plainPEM(data []byte) []byte {
	if text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data); err == nil {
		data = text
	}
	return lineBreak.ReplaceAll(data, []byte("\n"))
}
