package rest

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"terraform-provider-iomete/internal/failure"
)

// maxNamedCertificates keeps the message about a file of garbage short.
const maxNamedCertificates = 5

// rootCAs returns the system's roots with the user's added, or nil for the system's alone.
// It warns of the certificates that it could not add.
func (c Config) rootCAs() (pool *x509.CertPool, warnings []error, err error) {
	if c.CACertFile == "" && c.CACertPEM == "" {
		return nil, nil, nil
	}
	if pool, err = x509.SystemCertPool(); err != nil {
		pool = x509.NewCertPool()
	}
	trust := func(setting, source string, data []byte) error {
		certs, unreadable := parseCertificates(data)
		switch {
		case len(certs) == 0 && unreadable == "":
			return badSetting(setting, `Cannot use %s: it holds no certificate, which starts with "-----BEGIN CERTIFICATE-----".`, source)
		case len(certs) == 0:
			return badSetting(setting, "Cannot use %s: %s.", source, unreadable)
		case unreadable != "":
			warnings = append(warnings, failure.Errorf(failure.CASkipped, "In %s, %s.", source, unreadable))
		}
		for _, cert := range certs {
			pool.AddCert(cert)
		}
		return nil
	}
	if c.CACertFile != "" {
		if strings.Contains(c.CACertFile, "-----BEGIN") {
			return nil, nil, badSetting("ca_cert_file", "ca_cert_file (%s) takes a path. Give PEM text as ca_cert_pem.", EnvCACert)
		}
		source := fmt.Sprintf("the file %q of ca_cert_file (%s)", c.CACertFile, EnvCACert)
		data, err := readFile(c.CACertFile)
		if err != nil {
			return nil, nil, badSetting("ca_cert_file", "Cannot read %s: %v.", source, err)
		}
		if err := trust("ca_cert_file", source, data); err != nil {
			return nil, nil, err
		}
	}
	if c.CACertPEM != "" {
		if err := trust("ca_cert_pem", "ca_cert_pem", []byte(c.CACertPEM)); err != nil {
			return nil, nil, err
		}
	}
	return pool, warnings, nil
}

var certificateStart = regexp.MustCompile(`-----BEGIN (X509 |TRUSTED )?CERTIFICATE-----`)

// parseCertificates reads PEM or DER. Unlike AppendCertsFromPEM, it says which certificates it could not read.
func parseCertificates(data []byte) (certs []*x509.Certificate, unreadable string) {
	if certs, err := x509.ParseCertificates(data); err == nil {
		return certs, ""
	}
	text := plainPEM(data)
	starts := certificateStart.FindAllIndex(text, -1)
	var problems []string
	for i, start := range starts {
		// pem.Decode would pass over a damaged block to the next, so each is cut out first.
		end := len(text)
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		cert, name, err := parseCertificate(text[start[0]:end])
		if err != nil {
			problems = append(problems, fmt.Sprintf("certificate %d of %d%s cannot be read: %v", i+1, len(starts), name, err))
			continue
		}
		certs = append(certs, cert)
	}
	if more := len(problems) - maxNamedCertificates; more > 0 {
		problems = append(problems[:maxNamedCertificates], fmt.Sprintf("nor can %d more", more))
	}
	return certs, strings.Join(problems, "; ")
}

// parseCertificate reads one PEM block. If it fails, it returns the subject in brackets, where it can find one.
func parseCertificate(text []byte) (cert *x509.Certificate, name string, err error) {
	block, _ := pem.Decode(text)
	if block == nil {
		return nil, "", errors.New("its text is damaged or cut short")
	}
	if cert, err = x509.ParseCertificate(block.Bytes); err == nil {
		return cert, "", nil
	}
	var outline struct {
		Signed struct {
			Version                             int `asn1:"optional,explicit,tag:0"`
			Serial, Algorithm, Issuer, Validity asn1.RawValue
			Subject                             pkix.RDNSequence
		}
	}
	if _, outlineErr := asn1.Unmarshal(block.Bytes, &outline); outlineErr == nil {
		name = fmt.Sprintf(" (%.200q)", outline.Signed.Subject.String())
	}
	return nil, name, err
}
