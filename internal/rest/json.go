package rest

import (
	"context"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"

	"terraform-provider-iomete/internal/failure"
)

// Reply is a wire type that can tell whether the server sent what the client relies on.
type Reply interface {
	// MissingField names a field that is missing or unusable, or returns "".
	MissingField() string
}

// The module is encoding/json/v2 for Go 1.26. It decodes a long list in one pass, and can keep the fields that a struct lacks.

// lenient accepts all that encoding/json does.
var lenient = json.JoinOptions(
	json.MatchCaseInsensitiveNames(true), jsonv1.MatchCaseSensitiveDelimiter(true), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true),
)

// Decode reads JSON from the server.
func Decode[T any](body []byte, into *T) error { return json.Unmarshal(body, into, lenient) }

// Encode returns a request body as JSON.
func Encode[T any](body T) []byte {
	encoded, err := json.Marshal(body, jsonv1.DefaultOptionsV1())
	if err != nil {
		panic(err) // bodies are plain structs
	}
	return encoded
}

// Get reads one value, and fails unless it has the fields that its type requires.
func Get[T Reply](ctx context.Context, c *Client, r Request) (T, error) {
	body, err := c.Do(ctx, r)
	if err != nil {
		var none T
		return none, err
	}
	return decode[T](c, r, body)
}

func decode[T Reply](c *Client, r Request, body []byte) (T, error) {
	var value T
	switch err := Decode(body, &value); {
	case failure.Is(err, failure.TooLarge):
		return value, failure.Errorf(failure.TooLarge, "%s: %v", r, err)
	case err != nil:
		return value, failure.Errorf(failure.Unexpected, "%s did not answer with the expected JSON: %s", r, c.Quote(err.Error()))
	case value.MissingField() != "":
		return value, failure.Errorf(failure.Unexpected, "%s answered without a usable %q", r, value.MissingField())
	}
	return value, nil
}

// FirstEmpty takes pairs of a field's name and its value, and names the first that is empty.
func FirstEmpty(pairs ...string) string {
	for i := 0; i+1 < len(pairs); i += 2 {
		if pairs[i+1] == "" {
			return pairs[i]
		}
	}
	return ""
}
