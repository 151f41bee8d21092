package rest

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
)

func (c *Client) tlsConfig(roots *x509.CertPool, certificate *tls.Certificate) *tls.Config {
	return &tls.Config{
		MinVersion:         tls.VersionTLS12,
		RootCAs:            roots,
		InsecureSkipVerify: c.config.InsecureSkipVerify, //nolint:gosec // The user asked for it, and is warned.
		// Go would withhold one of Certificates unless the server lists its issuer, and gateways often list only a root.
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			c.certificateRequested.Store(true)
			return cmp.Or(certificate, &tls.Certificate{}), nil
		},
	}
}

// clientCertificate returns the certificate of the provider block, or else that of the environment, or else nil.
func (c Config) clientCertificate() (*tls.Certificate, error) {
	if c.ClientCertPEM == "" && c.ClientKeyPEM == "" {
		return c.clientCertificateFromFiles()
	}
	pair, err := keyPair([]byte(c.ClientCertPEM), []byte(c.ClientKeyPEM))
	if err != nil {
		return nil, badSetting("client_cert_pem", "client_cert_pem and client_key_pem must be a PEM certificate and its unencrypted key: %v.", err)
	}
	return pair, nil
}

func (c Config) clientCertificateFromFiles() (*tls.Certificate, error) {
	if c.clientCertFile == "" && c.clientKeyFile == "" {
		return nil, nil
	}
	if c.clientCertFile == "" {
		return nil, badSetting("", "%s is set, but %s is not. Set both, or neither.", EnvClientKey, EnvClientCert)
	}
	cert, err := readFile(c.clientCertFile)
	if err != nil {
		return nil, badSetting("", "Cannot read %s: %v.", EnvClientCert, err)
	}
	key, err := readFile(cmp.Or(c.clientKeyFile, c.clientCertFile)) // one file may hold both
	if err != nil {
		return nil, badSetting("", "Cannot read %s: %v.", EnvClientKey, err)
	}
	pair, err := keyPair(cert, key)
	if err != nil {
		return nil, badSetting("", "%s and %s must name a PEM certificate and its unencrypted key: %v.", EnvClientCert, EnvClientKey, err)
	}
	return pair, nil
}

func keyPair(cert, key []byte) (*tls.Certificate, error) {
	key = plainPEM(key)
	if bytes.Contains(key, []byte("BEGIN ENCRYPTED")) || bytes.Contains(key, []byte("4,ENCRYPTED")) {
		return nil, errors.New(`the key is encrypted, and "openssl pkey -in KEY" prints it decrypted`)
	}
	pair, err := tls.X509KeyPair(plainPEM(cert), key)
	return &pair, err
}
