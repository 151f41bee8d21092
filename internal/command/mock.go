package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func defineMock(flags *flag.FlagSet) action {
	address := flags.String("listen", "127.0.0.1:0", "a loopback address and port; port 0 picks a free one")
	return func(ctx context.Context, env Env) error {
		// The mock's tokens are public, so it must not be reachable from elsewhere.
		at, err := netip.ParseAddrPort(strings.Replace(*address, "localhost:", "127.0.0.1:", 1))
		if err != nil || !at.Addr().IsLoopback() {
			return usageError{fmt.Errorf("--listen %q is not a loopback address with a port, such as 127.0.0.1:8080", *address)}
		}
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", at.String())
		if err != nil {
			return err
		}
		installation := mock.New(mock.Options{})
		installation.AddSample()
		server := &http.Server{ReadHeaderTimeout: time.Minute, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer installation.ForgetRequests() // nobody reads the record here, and it would grow for ever
			installation.ServeHTTP(w, r)
		})}
		defer context.AfterFunc(ctx, func() { _ = server.Close() })()

		say(env.Stdout, "export %s='http://%s'\nexport %s='%s'", rest.EnvHost, listener.Addr(), rest.EnvToken, mock.Token(mock.Admin))
		say(env.Stderr, "Serving a mock IOMETE, in memory, until interrupted.")
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	}
}
