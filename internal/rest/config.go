package rest

import (
	"context"
	"net/http"
	"os"
	"strconv"
	"time"

	"terraform-provider-iomete/internal/failure"
)

// The environment variables that the provider and the commands read.
const (
	EnvHost     = "IOMETE_HOST"
	EnvToken    = "IOMETE_API_TOKEN" //nolint:gosec // The variable's name, not a credential.
	EnvCACert   = "IOMETE_CA_CERT_FILE"
	EnvInsecure = "IOMETE_INSECURE_SKIP_VERIFY"

	EnvHeaders    = "IOMETE_HEADERS"
	EnvClientCert = "IOMETE_CLIENT_CERT_FILE"
	EnvClientKey  = "IOMETE_CLIENT_KEY_FILE"
)

// Config is how to reach one installation. Start from FromEnvironment or Defaults.
type Config struct {
	Host, Token                 string
	CACertFile, CACertPEM       string
	ClientCertPEM, ClientKeyPEM string
	InsecureSkipVerify          bool
	Headers                     map[string]string

	// Only the environment sets these. They are not looked at if Headers or the PEM fields are set.
	headerText                    string
	clientCertFile, clientKeyFile string

	RequestTimeout    time.Duration
	MaxRetries        int
	MaxConnectRetries int           // a lower limit for failures to connect, until the server has answered once
	RetryWait         time.Duration // before the first retry; it doubles from there
	MaxRetryWait      time.Duration // also where the server asks for more
	ReadBackGrace     time.Duration // how long an interrupted write may still take to learn its outcome
	WarmUp            time.Duration // how long a new domain may deny its own creator
	MaxConcurrent     int
	RequestsPerSecond float64 // zero means unlimited

	Version string                          // for the User-Agent
	Log     func(context.Context, Exchange) // called after each attempt

	// Transport replaces the network, for tests. The limits still apply. It may be nil.
	Transport http.RoundTripper
	// RetryForbidden reports whether a 403 about a request's subject will pass. It may be nil.
	RetryForbidden func(subject string) bool
}

// Exchange is one attempt at a request. It has no header and no body, so it is safe to log.
type Exchange struct {
	Method, URI string
	Status      int // zero if there was no response
	Duration    time.Duration
}

// Defaults returns the settings that apply where the user gives none.
func Defaults() Config {
	return Config{
		RequestTimeout:    time.Minute,
		MaxRetries:        5,
		MaxConnectRetries: 3,
		RetryWait:         500 * time.Millisecond,
		MaxRetryWait:      30 * time.Second,
		ReadBackGrace:     3 * time.Second,
		WarmUp:            time.Minute,
		MaxConcurrent:     16,
		Log:               func(context.Context, Exchange) {},
	}
}

// FromEnvironment returns the defaults, and over them what the environment sets.
func FromEnvironment(version string) (Config, error) {
	c := Defaults()
	c.Version = version
	c.Host, c.Token, c.headerText = os.Getenv(EnvHost), os.Getenv(EnvToken), os.Getenv(EnvHeaders)
	c.CACertFile = plainText(os.Getenv(EnvCACert))
	c.clientCertFile, c.clientKeyFile = plainText(os.Getenv(EnvClientCert)), plainText(os.Getenv(EnvClientKey))
	if text := plainText(os.Getenv(EnvInsecure)); text != "" {
		var err error
		if c.InsecureSkipVerify, err = strconv.ParseBool(text); err != nil {
			return c, failure.Errorf(failure.BadSetting, "%s is %q, but must be true or false.", EnvInsecure, text)
		}
	}
	return c, nil
}

func badSetting(setting, format string, args ...any) error {
	e := failure.Errorf(failure.BadSetting, format, args...)
	e.Setting = setting
	return e
}

func missingSetting(setting, env string) error {
	return badSetting(setting, "No %[1]s is set. Set %[1]s in the provider block, or the environment variable %[2]s.", setting, env)
}
