package rest_test

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

// No test here sends a request to the hosts that it names.

func TestHostForms(t *testing.T) {
	for host, want := range map[string]string{
		"iomete.example.com":           "https://iomete.example.com",
		"iomete.example.com:8443/":     "https://iomete.example.com:8443",
		" http://[::1]:80/lake//\r\n":  "http://[::1]:80/lake",
		`"https://iomete.example.com"`: "https://iomete.example.com",
	} {
		tftest.Equal(t, host, connect(t, settingsFor(host)).Address(), want)
	}
	for _, host := range []string{
		"ftp://example.com", "https://ana:hunter2@example.com", "example.com?hunter2", "https://", "iomt_hunter2", "https://hunter2#x@example.com",
	} {
		_, err := rest.New(settingsFor(host))
		requireKind(t, err, failure.BadSetting).Has("https://iomete.example.com").Lacks("hunter2")
	}
}

func TestAddressOfAConsolePage(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		console := http.NewServeMux()
		console.Handle("/api/", mock.New(mock.Options{}))
		console.HandleFunc("/sales/", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<!doctype html>") })
		config := p.serve(t, console)
		origin := config.Host
		for page, kind := range map[string]failure.Kind{
			"/sales/compute": failure.Unexpected, "/unrouted": failure.Unexpected,
			"/sales/compute?tab=logs": failure.BadSetting, "/#/sales": failure.BadSetting,
		} {
			config.Host = origin + page
			requireKind(t, tryRead(t, config), kind).Has("host to " + origin + ".").Lacks("doctor")
		}
		config.Host = origin
		requireKind(t, tryRead(t, config), "")
	})
}

func TestHostThatEndsLikeTheAPIWarnsAndStillWorks(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, p protocol) {
		config := p.serve(t, http.StripPrefix("/lake/api/v1", mock.New(mock.Options{})))
		origin := config.Host
		config.Host += "/lake/api/v1/"
		requireKind(t, errors.Join(connect(t, config).Warnings()...), failure.BadSetting).Has("set host to " + origin + "/lake.")
		requireKind(t, tryRead(t, config), "")
	})
}

func TestPlainHTTPWarnsBeyondLoopback(t *testing.T) {
	for host, warnings := range map[string]int{
		"http://iomete.example.com": 1, "http://127.0.0.1.example.com": 1, "https://iomete.example.com": 0,
		"http://localhost:8080": 0, "http://127.0.0.1": 0, "http://[::1]": 0,
	} {
		tftest.Equal(t, host, len(connect(t, settingsFor(host)).Warnings()), warnings)
	}
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

func TestTokenAsPeopleSaveIt(t *testing.T) {
	m := mock.New(mock.Options{})
	config := http1.serve(t, m)
	token := config.Token
	powerShell := utf16(token+"\r\n", unicode.LittleEndian, unicode.UseBOM)
	for name, saved := range map[string]string{
		"UTF-16": powerShell, "UTF-16 big-endian": utf16(token, unicode.BigEndian, unicode.UseBOM),
		"UTF-16 without a mark": utf16(token, unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16 through bash":   strings.ReplaceAll(powerShell, "\x00", ""),
		"double quotes":         `"` + token + "\"\n", "single quotes": "'" + token + "'", "curly quotes": "“" + token + "”",
		"Bearer": "Bearer " + token, "Bearer in quotes": `"bearer ` + token + `"`, "a whole header": `Authorization: Bearer "` + token + `"`,
	} {
		t.Run(name, func(t *testing.T) {
			m.ForgetRequests()
			m.Inject(mock.Fault{Times: 1, Status: 400, Body: "echo " + token})
			config.Token = saved
			requireKind(t, tryRead(t, config), failure.Refused).Has("echo ***")
			sent := m.Requests()[0].Header
			tftest.Equal(t, "the headers", []string{sent.Get("X-API-Token"), sent.Get("Authorization")}, []string{token, "Bearer " + token})
		})
	}
	for saved, cause := range map[string]string{ //nolint:gosec // The mock's token, which is public.
		powerShell[:3]: "saved as UTF-16", "Bearer ": "No token is set", `""`: "No token is set", token + "\n" + token: "a line break",
	} {
		config.Token = saved
		requireKind(t, tryRead(t, config), failure.BadSetting).Has(cause).Lacks(token)
	}
}

func TestHeadersFromTheEnvironment(t *testing.T) {
	m := mock.New(mock.Options{})
	server := http1.serve(t, m)
	for _, text := range []string{
		"X-Id: client-7\nX-Key: s3cret: a,b=c", "\uFEFF  x-id :client-7\r\n\r\nX-Key: s3cret: a,b=c\r\n",
		`{"X-Id": "client-7", "X-Key": "s3cret: a,b=c"}`, `'{"X-Id": "client-7", "X-Key": "s3cret: a,b=c"}'`,
	} {
		t.Setenv(rest.EnvHeaders, text)
		m.ForgetRequests()
		m.Inject(mock.Fault{Times: 1, Status: 400, Body: "echo s3cret: a,b=c"})
		requireKind(t, tryRead(t, withEnvironment(t, server)), failure.Refused).Has("echo ***").Lacks("s3cret")
		sent := m.Requests()[0].Header
		tftest.Equal(t, text, []string{sent.Get("X-Id"), sent.Get("X-Key")}, []string{"client-7", "s3cret: a,b=c"})
	}
	for text, cause := range map[string]string{
		"s3cret": "Line 1", "X-Id: 7\nX-Key=s3cret:1": "Line 2", `{"X-Key": s3cret}`: "not a JSON object", `{"X-Key": ["s3cret"]}`: "not a JSON object",
		"Authorization: s3cret": "sets the header Authorization itself", `{"X-Key": "s3cret\nX: y"}`: "a line break",
		"X-Key: s3cret\nX-Key: b": "twice", "X-Key: s3cret\nx-key: b": "twice",
	} {
		t.Setenv(rest.EnvHeaders, text)
		config := withEnvironment(t, server)
		requireKind(t, tryRead(t, config), failure.BadSetting).Has(cause, rest.EnvHeaders).Lacks("s3cret")
		config.Headers = map[string]string{}
		requireKind(t, tryRead(t, config), "")
	}
}

func TestSkipVerifyFromTheEnvironment(t *testing.T) {
	t.Setenv(rest.EnvHost, http1.serve(t, answerEmpty).Host)
	t.Setenv(rest.EnvToken, mock.Token(mock.Admin))
	for value, want := range map[string]failure.Kind{"true": "", "false": failure.Certificate, "": failure.Certificate, "yes": failure.BadSetting} {
		t.Setenv(rest.EnvInsecure, value)
		config, err := rest.FromEnvironment("test")
		if err == nil {
			err = tryRead(t, config)
		}
		requireKind(t, err, want)
	}
}
