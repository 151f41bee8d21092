package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"slices"
	"strings"
	"time"

	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func defineMock(flags *flag.FlagSet) action {
	installation := mock.New(mock.Options{})
	installation.AddSample()
	defineMockContents(flags, installation)
	address := flags.String("listen", "127.0.0.1:0", "a loopback address and port; by default 127.0.0.1:0, which picks a free port")
	as := flags.String("as", mock.Admin, "use this user's token; by default that of admin, the only user with admin roles")
	return func(ctx context.Context, env Env) error {
		username := strings.ToLower(*as)
		if users := installation.Users(); !slices.Contains(users, username) {
			return usageError{fmt.Errorf("--as %q is not a user of the mock. Add it with --user, or pick one of: %s", *as, strings.Join(users, ", "))}
		}
		listener, err := listenOnLoopback(ctx, *address)
		if err != nil {
			return err
		}
		server := &http.Server{ReadHeaderTimeout: time.Minute, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer installation.ForgetRequests() // nobody reads the record here, and it would grow for ever
			installation.ServeHTTP(w, r)
		})}
		stopped := make(chan error, 1)
		go func() { stopped <- server.Serve(listener) }()
		defer func() { _, _ = server.Close(), listener.Close() }()

		host, token := "http://"+listener.Addr().String(), mock.Token(username)
		if env.trailing != nil {
			// The mock outlives an interrupt: the command needs it to clean up.
			return runProgram(ctx, env, env.trailing, sandboxEnvironment(host, token))
		}
		say(env.Stdout, "export %s=%s\nexport %s=%s", rest.EnvHost, shellQuote(host), rest.EnvToken, shellQuote(token))
		say(env.Stderr, "Serving a mock IOMETE, in memory, until interrupted.")
		select {
		case <-ctx.Done():
			return nil
		case err := <-stopped:
			return err
		}
	}
}

// listenOnLoopback refuses any other address, because the mock's tokens are public.
func listenOnLoopback(ctx context.Context, address string) (net.Listener, error) {
	at, err := netip.ParseAddrPort(strings.Replace(address, "localhost:", "127.0.0.1:", 1))
	if err != nil || !at.Addr().IsLoopback() {
		return nil, usageError{fmt.Errorf("--listen %q is not a loopback address with a port, such as 127.0.0.1:8080", address)}
	}
	return new(net.ListenConfig).Listen(ctx, "tcp", at.String())
}

// sandboxEnvironment is the environment with the mock's two variables, and none of a real installation's.
func sandboxEnvironment(host, token string) []string {
	variables := slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(strings.ToUpper(v), "IOMETE_") // Windows ignores the case of a name
	})
	return append(variables, rest.EnvHost+"="+host, rest.EnvToken+"="+token)
}

func shellQuote(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }

// defineMockContents defines the flags that add to the sample. A name that it has already is left as it is.
func defineMockContents(flags *flag.FlagSet, installation *mock.Server) {
	define := func(name, usage string, add func(string) error) {
		flags.Func(name, usage+"; repeat it for several", func(value string) error {
			if strings.TrimSpace(value) == "" || strings.HasPrefix(value, "--") {
				return errors.New("it needs a name")
			}
			return add(value)
		})
	}
	define("user", "add a user", func(name string) error {
		if strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' || r == ',' }) {
			return errors.New("a username is ASCII, without spaces or commas; repeat --user for several")
		}
		installation.AddUsers(strings.ToLower(name))
		return nil
	})
	define("group", "add a group", func(name string) error {
		installation.AddGroups(name)
		return nil
	})
	define("namespace", "add a namespace that a domain can be given, as NAME or DATA_PLANE/NAME", func(value string) error {
		dataPlane, name, hasDataPlane := strings.Cut(value, "/")
		if !hasDataPlane {
			dataPlane, name = mock.DefaultPlane, value
		}
		if dataPlane == "" || name == "" || strings.Contains(name, "/") {
			return errors.New("write NAME or DATA_PLANE/NAME")
		}
		installation.AddClusterNamespaces(dataPlane, name)
		return nil
	})
	define("catalog", "add a catalog that a domain can be given", func(name string) error {
		installation.AddCatalogs(name)
		return nil
	})
}
