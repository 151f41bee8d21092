package iomete

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// canned gives every request the same response.
type canned struct {
	status int
	body   string
}

func (c canned) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: c.status, Header: http.Header{}, Body: io.NopCloser(strings.NewReader(c.body))}, nil
}

func errorOf[T any](_ T, err error) error { return err }

// FuzzResponses requires of every parser: no panic, no half-filled value, no absence
// that was not confirmed, and an error that has a kind and is fit to print.
func FuzzResponses(f *testing.F) {
	const token = "iomt_secret"
	for _, body := range []string{
		``, `null`, `{}`, `[]`, `[null]`, `<html>`, `{"items":null}`, `{"items":[{}],"total":-1}`, `["VIEW",{"name":"RUN"}]`,
		`{"permissions":[{"assetType":"DOMAIN","actions":["B","A"]}]}`, `{"permissions":[{"assetType":"DOMAIN"}]}`,
		`{"items":[{"actorId":"Ana","actorType":"USER","permissions":[{"assetType":"A","actions":["B"]}]}]}`,
		`{"bundleId":"b","domain":"d","name":"n","bundleType":"RESOURCE","owner":{"id":"a","type":"USER"}}`,
		`[{"id":"d","name":"n","bundle":{"bundleId":"b","id":"b"},"identity":{"type":"USER","value":"a"}}]`,
		`{"username":"a","domains":[{"id":"d"}],"item":{"name":"g"}}`, `{"errorMessage":"\u001b` + token + `"}`,
	} {
		for _, status := range []uint16{200, 302, 404, 500} {
			f.Add(status, body)
		}
	}
	f.Fuzz(func(t *testing.T, status uint16, body string) {
		config := rest.Defaults()
		config.Host, config.Token, config.MaxRetries = "http://127.0.0.1", token, 0
		config.Transport = canned{int(status), body}
		c, err := New(config)
		if err != nil {
			t.Fatal(err)
		}
		ctx, ana := context.Background(), access.NewActor(access.User, "ana")

		held, heldErr := c.BundleGrants(ctx, "b")
		for a, h := range held {
			if !a.Type.Valid() || a.ID == "" || !h.Permissions.Equal(access.NewPermissions(h.Permissions)) || slices.Contains(h.Permissions.AssetTypes(), "") {
				t.Errorf("%v holds %v", a, h)
			}
		}
		b, bundleErr := c.Bundle(ctx, "b", "d")
		if bundleErr == nil && (b.ID == "" || b.Owner.ID == "" || !b.Owner.Type.Valid()) {
			t.Errorf("the bundle is %+v", b)
		}
		refreshErr, domainErr := errorOf(c.ReadGrant(ctx, "b", ana)), errorOf(c.bareDomain(ctx, "d"))
		for _, err := range []error{heldErr, refreshErr, domainErr} {
			if failure.Is(err, failure.NotFound) {
				t.Errorf("one answer to everything passes for absence: %v", err)
			}
		}
		for _, err := range []error{
			heldErr, bundleErr, refreshErr, domainErr,
			errorOf(c.Flags(ctx)), errorOf(c.Username(ctx)), errorOf(c.MyDomains(ctx)), errorOf(c.BareDomains(ctx)),
			errorOf(c.Members(ctx, "d")), errorOf(c.Namespaces(ctx, "d", "")), errorOf(c.ResourceBundles(ctx, "d")),
			errorOf(c.PermissionList(ctx, "DOMAIN")), errorOf(c.ActorExists(ctx, ana)), errorOf(c.GroupsOfUser(ctx, "ana")),
		} {
			if err == nil {
				continue
			}
			text := failure.Sentence(err)
			if failure.KindOf(err) == "" || len(text) > 2000 || !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) || strings.Contains(text, token) {
				t.Errorf("%q: %q", failure.KindOf(err), text)
			}
		}
	})
}
