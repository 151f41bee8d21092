package main

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"

	"golang.org/x/sync/errgroup"

	"terraform-provider-iomete/internal/rest"
)

// replay is the floor of a command. It reads rounds of request URIs, and sends one round after
// the other to the host in the environment, as many at once as the client does. It drops the responses.
func replay(ctx context.Context, input io.Reader) error {
	var rounds [][]string
	if err := json.NewDecoder(input).Decode(&rounds); err != nil {
		return err
	}
	slots := rest.Defaults().MaxConcurrent
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: slots}}
	for _, uris := range rounds {
		var round errgroup.Group
		round.SetLimit(slots)
		for _, uri := range uris {
			round.Go(func() error { return get(ctx, client, uri) })
		}
		if err := round.Wait(); err != nil {
			return err
		}
	}
	return nil
}

func get(ctx context.Context, client *http.Client, uri string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, os.Getenv(rest.EnvHost)+uri, nil) //nolint:gosec // The benchmark's own mock.
	if err != nil {
		return err
	}
	request.Header.Set("X-API-Token", os.Getenv(rest.EnvToken))
	response, err := client.Do(request) //nolint:gosec // The benchmark's own mock.
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	_, err = io.Copy(io.Discard, response.Body)
	return err
}
