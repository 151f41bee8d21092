package rest

import "context"

// Observation is a request and its last response. Unlike an Exchange it holds what the server sent, so it is not safe to print.
type Observation struct {
	Route  string // the method, and the path with its placeholders
	Status int    // zero if there was no complete response
	Body   []byte
}

// Succeeded reports whether the status is one of success.
func (o Observation) Succeeded() bool { return succeeded(o.Status) }

type observerKey struct{}

// WithObserver returns a context whose requests are each reported to observe, perhaps several at once.
func WithObserver(ctx context.Context, observe func(Observation)) context.Context {
	return context.WithValue(ctx, observerKey{}, observe)
}

func (r Request) observed(ctx context.Context, status int, body []byte) {
	if observe, ok := ctx.Value(observerKey{}).(func(Observation)); ok {
		observe(Observation{Route: r.method + " " + r.route, Status: status, Body: body})
	}
}
