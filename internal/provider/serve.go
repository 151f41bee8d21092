package provider

import (
	"context"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
)

// Serve answers Terraform until it hangs up. With debug, it runs on its own, as under a
// debugger: it prints how to attach Terraform to it, and serves until it is interrupted.
func Serve(p provider.Provider, debug bool) error {
	newServer := func() tfprotov6.ProviderServer { return Server(p) }
	if debug {
		return tf6server.Serve(Address, newServer, tf6server.WithManagedDebug())
	}
	// The SDK writes trace logs for every call, which Terraform parses even if it then drops them.
	if !slices.ContainsFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "TF_LOG") }) {
		for _, name := range []string{"TF_LOG_SDK", "TF_LOG_SDK_PROTO", "TF_LOG_SDK_FRAMEWORK", "TF_LOG_PROVIDER_IOMETE"} {
			if err := os.Setenv(name, "ERROR"); err != nil {
				return err
			}
		}
	}
	return tf6server.Serve(Address, newServer)
}

// FullServer is the plugin protocol, with list resources.
type FullServer interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
}

// Server returns the protocol server of p.
func Server(p provider.Provider) FullServer {
	return server{providerserver.NewProtocol6(p)().(FullServer)} //nolint:forcetypeassert // The framework's server has list resources.
}

// server gives the framework each call's context only for the length of the call. The framework
// keeps every context until it exits, and with it the call's loggers and buffers.
// These are the calls that come once or more for each resource.
type server struct{ FullServer }

func (s server) ValidateResourceConfig(ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	return callScoped(ctx, s.FullServer.ValidateResourceConfig, req)
}

func (s server) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	return callScoped(ctx, s.FullServer.UpgradeResourceState, req)
}

func (s server) UpgradeResourceIdentity(ctx context.Context, req *tfprotov6.UpgradeResourceIdentityRequest) (*tfprotov6.UpgradeResourceIdentityResponse, error) {
	return callScoped(ctx, s.FullServer.UpgradeResourceIdentity, req)
}

func (s server) ImportResourceState(ctx context.Context, req *tfprotov6.ImportResourceStateRequest) (*tfprotov6.ImportResourceStateResponse, error) {
	return callScoped(ctx, s.FullServer.ImportResourceState, req)
}

func (s server) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	return callScoped(ctx, s.FullServer.ReadResource, req)
}

func (s server) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	return callScoped(ctx, s.FullServer.PlanResourceChange, req)
}

func (s server) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	return callScoped(ctx, s.FullServer.ApplyResourceChange, req)
}

// callScoped makes a call with a context that lets go of ctx when the call returns.
func callScoped[Request, Response any](ctx context.Context, call func(context.Context, Request) (Response, error), req Request) (Response, error) {
	scoped := &scopedContext{}
	scoped.current.Store(&ctx)
	defer scoped.current.Store(&cancelledContext)
	return call(scoped, req)
}

// scopedContext stands for a call's context during the call, and for cancelledContext afterwards.
type scopedContext struct {
	current atomic.Pointer[context.Context]
}

var cancelledContext = func() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}()

func (c *scopedContext) Deadline() (time.Time, bool) { return (*c.current.Load()).Deadline() }
func (c *scopedContext) Done() <-chan struct{}       { return (*c.current.Load()).Done() }
func (c *scopedContext) Err() error                  { return (*c.current.Load()).Err() }
func (c *scopedContext) Value(key any) any           { return (*c.current.Load()).Value(key) }
