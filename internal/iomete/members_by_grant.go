package iomete

import (
	"context"
	"sync/atomic"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// On some servers, a grant on a domain's own bundle makes the actor a member of the domain. A
// block for that membership then finds it there, and must tell it from one that was made by hand.

// outsiders is what a run knows of the actors that it grants to without their being members of the domain.
type outsiders struct {
	granted knownKeys[access.Actor]
	// unknowable is set if this token may not read the members. It cannot manage them either, then.
	unknowable atomic.Bool
}

// noteOutsiders is called before actors get a grant, and records which of them are
// no members, if the bundle is a domain's own. Failing to find out blocks nothing.
func (c *Client) noteOutsiders(ctx context.Context, bundleID string, actors []access.Actor) {
	domainID := c.domainOfOwnBundle(ctx, bundleID)
	if domainID == "" {
		return
	}
	members, noted := c.domainMembers(domainID), c.outsiders.of(domainID)
	for _, a := range actors {
		if noted.unknowable.Load() {
			return
		}
		isOutsider, err := members.lacks(ctx, a)
		if failure.Is(err, failure.Forbidden) {
			noted.unknowable.Store(true)
		} else if err == nil && isOutsider {
			noted.granted.add(a)
		}
	}
}

// forgetMembers is called after a write to a bundle's grants, which may have changed its domain's members.
func (c *Client) forgetMembers(ctx context.Context, bundleID string) {
	if domainID := c.domainOfOwnBundle(ctx, bundleID); domainID != "" {
		c.members.of(domainID).listing.forget()
	}
}

// domainOfOwnBundle returns the domain whose own bundle this is. It is "" for any other, and where that cannot be read.
func (c *Client) domainOfOwnBundle(ctx context.Context, bundleID string) string {
	domainID, _ := c.bundleDomains.of(bundleID).read(ctx, thisRun, func() (string, error) {
		b, isKnown := c.BundleSeen(bundleID)
		if !isKnown {
			b, _ = c.Bundle(ctx, bundleID, "")
		}
		if b.Type != DomainBundle {
			return "", nil
		}
		return b.Domain, nil
	})
	return domainID
}

// lacks reports whether an actor is no member: by a search for the first few who are asked about, and then from one listing.
func (l memberList) lacks(ctx context.Context, a access.Actor) (bool, error) {
	known := &l.state.known
	known.loadIfWorthIt(func(maxPages int) ([]access.Actor, error) { return l.scanMembers(ctx, maxPages) })
	if !known.isLoaded() {
		if found, err := l.search(ctx, a); err != nil || found.conclusive {
			return found.membership == "", err
		}
	}
	err := known.load(func() ([]access.Actor, error) { return l.scanMembers(ctx, rest.AllPages) })
	return known.rulesOut(a), err
}
