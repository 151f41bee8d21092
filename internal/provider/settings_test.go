package provider_test

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

var whoAmI = block("data", "current_user")

func (s *site) token() string { return fmt.Sprintf("token = %q", mock.Token(mock.Admin)) }

func TestMissingSettingsNameBothWays(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.settings()
	s.planFails(whoAmI).Has(
		"Set host in the provider block, or the environment variable IOMETE_HOST",
		"Set token in the provider block, or the environment variable IOMETE_API_TOKEN")
}

func TestBadSettings(t *testing.T) {
	t.Parallel()
	for setting, cause := range map[string]string{
		`request_timeout = "soon"`:            "not a positive duration",
		`max_concurrent_requests = 0`:         "between 1 and",
		`ca_cert_file = "absent.pem"`:         "absent.pem",
		`ca_cert_pem = "text"`:                "holds no certificate",
		`client_cert_pem = "x"`:               "client_key_pem",
		`headers = { Authorization = "key" }`: "sets the header Authorization itself",
	} {
		t.Run(cause, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.as(mock.Admin, setting)
			s.planFails(whoAmI).Has(cause)
			s.requested(".", 0)
		})
	}
}

func TestEnvironmentAndItsLimits(t *testing.T) {
	s := newInstalledSite(t)
	s.Env = append(s.Env, "IOMETE_HOST="+s.url+"/", "IOMETE_API_TOKEN="+mock.Token(mock.Admin))
	s.settings()
	s.apply(grant(ana, list))
	s.holds(grants{ana: listSecrets})
	tftest.Equal(t, "the User-Agent", s.Requests()[0].Header.Get("User-Agent"), "terraform-provider-iomete/0.0.1")

	s.settings(fmt.Sprintf("token = %q", mock.Token("bo")))
	s.planFails(grant(ana, list)).Has("Access denied")

	// An unknown host might be another installation than the environment's.
	s.settings("host = terraform_data.late.output")
	config := []string{fmt.Sprintf(`resource "terraform_data" "late" { input = %q }`, s.url), grant(ana, list), domain(leads), namedGrant("new", bo, list)}
	s.plan(config...).Has("3 to add, 0 to change", "Provider settings not known yet")
	s.requested(".", 0)
	s.apply(config...)
	s.holds(grants{ana: listSecrets, bo: listSecrets})
}

func TestUnknownTokenMakesNoRequest(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.settings(fmt.Sprintf("host = %q", s.url), "token = terraform_data.late.output")
	late := `resource "terraform_data" "late" { input = "x" }`
	s.plan(late, everything).Has("6 to add")
	s.requested(".", 0)
	s.planFails(late, whoAmI).Has("Provider settings not known yet")
	s.requested(".", 0)
}

func TestSecretsStaySecret(t *testing.T) {
	s := newInstalledSite(t)
	token, key := mock.Token(mock.Admin), "gateway-key-31337"
	s.Write("token.txt", "\uFEFF"+token+"\r\n")
	s.Write("key.txt", key)
	s.settings(fmt.Sprintf("host = %q", s.url), `token = file("token.txt")`, `headers = { X-Key = file("key.txt") }`)
	s.Env = append(s.Env, "TF_LOG=TRACE", "TF_LOG_PATH=trace.log")
	s.apply(grant(ana, list)).Lacks(token, key)
	tftest.Equal(t, "the header", s.Writes()[0].Header.Get("X-Key"), key)

	s.Inject(mock.Fault{Match: anyWrite, Status: 400, Body: `{"errorMessage":"bad \u001b[31m` + token + " " + key + strings.Repeat(" long", 1000) + ` end"}`})
	s.applyFails(grant(ana, listView)).Has("bad [31m*** ***", "…").Lacks(token, key, "\x1b", "long end")
	tftest.Text(t, s.Read("trace.log")).Has("IOMETE request", "method=PUT", "status=400").Lacks(token, key)
	tftest.Text(t, s.Read("terraform.tfstate")).Has("LIST_SECRETS").Lacks(token, key)
}

func TestRedirectIsNotFollowed(t *testing.T) {
	s := newSite(t, mock.Options{})
	var visits atomic.Int32
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { visits.Add(1) }))
	defer elsewhere.Close()
	path := "/api/v1/bundles/" + s.bundle + "/permissions"
	s.Inject(mock.Fault{Match: "^POST", Status: 301, Header: http.Header{"Location": {elsewhere.URL + "/new" + path}}})
	s.applyFails(grant(ana, list)).Has("The host redirects", "set host to "+elsewhere.URL+"/new.")
	s.wrote("POST")
	s.requested("^GET "+path, 0)
	tftest.Equal(t, "requests to the other origin", visits.Load(), 0)
}

func TestPathPrefixIsKept(t *testing.T) {
	s := newSite(t, mock.Options{})
	gateway := httptest.NewServer(http.StripPrefix("/lake", s.Server))
	defer gateway.Close()
	s.settings(fmt.Sprintf("host = %q", gateway.URL+"/lake/"), s.token())
	s.apply(grant(ana, list))
	s.holds(grants{ana: listSecrets})
}

// tunnel is a proxy that takes every request to one loopback server, whatever host is asked for.
func tunnel(t *testing.T, to *httptest.Server, plain http.Handler) (address string, connects *atomic.Int32) {
	t.Helper()
	connects = &atomic.Int32{}
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodConnect {
			plain.ServeHTTP(w, r)
			return
		}
		connects.Add(1)
		upstream, err := new(net.Dialer).DialContext(r.Context(), "tcp", to.Listener.Addr().String())
		if err != nil {
			t.Error(err)
			return
		}
		client, _, _ := http.NewResponseController(w).Hijack()
		_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(upstream, client); _ = upstream.Close() }()
		_, _ = io.Copy(client, upstream)
		_ = client.Close()
	}))
	t.Cleanup(proxy.Close)
	return proxy.URL, connects
}

func TestPrivateCAThroughAProxy(t *testing.T) {
	s := newInstalledSite(t)
	ca := tftest.NewCertificate(t)
	proxy, connects := tunnel(t, ca.Serve(t, s.Server, false), s.Server)
	s.Env = append(s.Env, "HTTPS_PROXY="+proxy, "HTTP_PROXY="+proxy)
	host := fmt.Sprintf("host = %q", tftest.ProxiedHost)

	s.settings(host, s.token())
	s.planFails(whoAmI).Has("TLS handshake failed", "ca_cert_file")
	tftest.Equal(t, "attempts", connects.Load(), 1)

	s.Write("ca.pem", ca.CertPEM)
	s.Env = append(s.Env, "IOMETE_CA_CERT_FILE=ca.pem")
	s.apply(grant(ana, list)).Lacks("Warning")
	s.holds(grants{ana: listSecrets})

	s.settings(fmt.Sprintf("host = %q", "http://"+tftest.ProxiedHost), s.token())
	s.plan(grant(ana, list)).Has("Warning: Token sent without protection", "plain HTTP", "No changes")
}

func TestMutualTLS(t *testing.T) {
	s := newSite(t, mock.Options{})
	ca := tftest.NewCertificate(t)
	host := fmt.Sprintf("host = %q", ca.Serve(t, s.Server, true).URL)
	trust := fmt.Sprintf("ca_cert_pem = %q", ca.CertPEM)
	identity := fmt.Sprintf("client_cert_pem = %q\nclient_key_pem = %q", ca.CertPEM, ca.KeyPEM)

	s.settings(host, s.token(), trust)
	s.planFails(whoAmI).Has("client_cert_pem")
	s.settings(host, s.token(), trust, identity)
	s.plan(whoAmI).Lacks("Warning")
	s.settings(host, s.token(), identity, "insecure_skip_verify = true")
	s.plan(whoAmI).Has("Warning: Token sent without protection")
}

func TestBusyServer(t *testing.T) {
	t.Parallel()
	for _, status := range []int{429, 503} {
		t.Run(http.StatusText(status), func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.as(mock.Admin, "max_retries = 2")
			s.Inject(mock.Fault{Match: "^POST", Status: status, Body: `{"errorMessage":"come back later"}`})
			s.applyFails(grant(ana, list)).Has("come back later")
			s.wrote("POST", "POST", "POST")
			s.stateIsEmpty()

			s.Heal()
			s.Inject(mock.Fault{Match: "/actor/", Times: 2, Status: status, Header: http.Header{"Retry-After": {"0"}}})
			s.apply(grant(ana, list))
			s.holds(grants{ana: listSecrets})
		})
	}
}

func TestSlowServer(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.as(mock.Admin, `request_timeout = "50ms"`, "max_retries = 0", "requests_per_second = 100")
	s.Inject(mock.Fault{Match: ".", Delay: 1 << 50})
	s.planFails(whoAmI).Has("Cannot reach IOMETE", "after 50ms", "request_timeout")
}

// Uninterrupted, the waits would add up to 50 minutes, which is longer than the tests may take.
func TestInterruptEndsTheWaits(t *testing.T) {
	s := newInstalledSite(t)
	s.as(mock.Admin, "max_retries = 100")
	waiting := make(chan struct{})
	s.Inject(mock.Fault{Match: "^POST", Status: 429, Header: http.Header{"Retry-After": {"86400"}}, Meanwhile: sync.OnceFunc(func() { close(waiting) })})
	s.Write("main.tf", grant(ana, list))
	var output bytes.Buffer
	cmd := s.Command("apply", "-auto-approve")
	cmd.Stdout, cmd.Stderr = &output, &output
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	<-waiting
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if cmd.Wait() == nil {
		t.Error("the apply succeeded")
	}
	tftest.Text(t, output.String()).Has("Interrupted or timed out")
	s.holds(nil)
	s.stateIsEmpty()
}

func TestGatewaySettingsFromTheEnvironment(t *testing.T) {
	s := newInstalledSite(t)
	ca := tftest.NewCertificate(t)
	host := fmt.Sprintf("host = %q", ca.Serve(t, s.Server, true).URL)
	s.Write("ca.pem", ca.CertPEM[:100]+"\n"+ca.CertPEM)
	s.Write("client.pem", ca.CertPEM)
	s.Write("client.key", ca.KeyPEM)
	s.Env = append(s.Env, "IOMETE_CA_CERT_FILE=ca.pem", "IOMETE_CLIENT_CERT_FILE=client.pem", "IOMETE_CLIENT_KEY_FILE=client.key",
		"IOMETE_HEADERS=X-Key: gateway-key-31337", "TF_LOG=TRACE", "TF_LOG_PATH=trace.log")

	s.settings(host, s.token())
	s.plan(whoAmI).Has("Warning: CA certificate skipped", "certificate 1 of 2")
	tftest.Equal(t, "the header", s.Requests()[0].Header.Get("X-Key"), "gateway-key-31337")
	tftest.Text(t, s.Read("trace.log")).Has("IOMETE request").Lacks("gateway-key-31337", strings.Split(ca.KeyPEM, "\n")[1])

	s.settings(host, s.token(), "headers = {}")
	s.plan(whoAmI)
	tftest.Equal(t, "the header where the block sets none", s.Requests()[0].Header.Get("X-Key"), "")
}

func TestAddressOfAConsolePageLosesNothing(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(grant(ana, list))
	s.settings(fmt.Sprintf("host = %q", s.url+"/sales/compute"), s.token())
	s.applyFails(grant(ana, list)).Has("set host to " + s.url + ".")
	tftest.Equal(t, "the resources in the state", len(s.State()), 1)
}

func TestRefusedConnection(t *testing.T) {
	s := newSite(t, mock.Options{})
	address := tftest.RefusingAddress(t)
	s.settings(fmt.Sprintf("host = %q", address), s.token())
	s.planFails(whoAmI).Has("Cannot reach IOMETE", "Nothing accepts connections at https://"+address)
}
