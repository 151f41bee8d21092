package iomete

import (
	"context"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// The admin roles besides AdminRole that some routes need.
const (
	IdentityRole     = "IAM_MANAGER"
	DataSecurityRole = "DATA_SECURITY_AND_AUDIT_MANAGER"
)

// adminRoute is a route that needs an admin role. A denial on it names that role.
type adminRoute struct {
	Route
	role string
}

func (rt Route) needing(role string) adminRoute { return adminRoute{Route: rt, role: role} }

// explain gives a denial its remedy, unless it has a better one, as that of a proxy does.
func (rt adminRoute) explain(err error) error {
	if !failure.Is(err, failure.Forbidden) || failure.Of(err).Remedy != "" {
		return err
	}
	denial := *failure.Of(err)
	return denial.WithRemedy("Give the token's user the admin role " + rt.role + ", or use the token of someone who has it.")
}

// explaining wraps the function that sends a write on the route.
func (rt adminRoute) explaining(send func(context.Context) ([]byte, error)) func(context.Context) ([]byte, error) {
	return func(ctx context.Context) ([]byte, error) {
		reply, err := send(ctx)
		return reply, rt.explain(err)
	}
}

// adminSender returns a function that sends r, which is a write on the route.
func (c *Client) adminSender(rt adminRoute, r rest.Request) func(context.Context) ([]byte, error) {
	return rt.explaining(func(ctx context.Context) ([]byte, error) { return c.rest.Do(ctx, r) })
}

func adminGet[T rest.Reply](ctx context.Context, c *Client, rt adminRoute, values ...string) (T, error) {
	value, err := rest.Get[T](ctx, c.rest, rt.at(values...))
	return value, rt.explain(err)
}

func adminList[T rest.Entry](ctx context.Context, c *Client, rt adminRoute, values ...string) ([]T, error) {
	all, err := rest.List[T](ctx, c.rest, rt.at(values...).ShortList())
	return all, rt.explain(err)
}
