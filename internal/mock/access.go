package mock

import (
	"net/http"
	"slices"
	"strings"
)

// Role is an admin role.
type Role string

// The admin roles that the routes ask for.
const (
	DomainManager       Role = "DOMAIN_MANAGER"
	IAMManager          Role = "IAM_MANAGER"
	DataSecurityManager Role = "DATA_SECURITY_AND_AUDIT_MANAGER"
	ReadOnlyAdmin       Role = "READ_ONLY_ADMIN"
)

// Admin is the user who starts with every admin role.
const Admin = "admin"

const tokenPrefix = "iomt_mock_" //nolint:gosec // The mock's tokens are public.

// Token returns an access token that works for as long as the user exists.
func Token(username string) string { return tokenPrefix + username }

// AddToken gives a user one more access token, of any form.
func (s *Server) AddToken(username, token string) {
	defer s.lock()()
	s.tokens[token] = strings.ToLower(username)
}

// call is an authenticated request. Handlers run with the server's lock held.
type call struct {
	*http.Request
	username string
	actors   []Actor // the user and its groups
	roles    []Role  // inherited ones included
}

func (c *call) is(a Actor) bool    { return slices.Contains(c.actors, a) }
func (c *call) has(role Role) bool { return slices.Contains(c.roles, role) }

// holds reports whether the caller was granted a permission, itself or through a group.
func (c *call) holds(b *bundle, assetType, permission string) bool {
	return slices.ContainsFunc(c.actors, func(a Actor) bool { return slices.Contains(b.rows.get(a)[assetType], permission) })
}

// tokenHolder returns the user whom every token in the request names, or nil.
func (s *Server) tokenHolder(header http.Header) *user {
	tokens := slices.Clone(header.Values("X-API-Token"))
	if bearer, found := strings.CutPrefix(header.Get("Authorization"), "Bearer "); found {
		tokens = append(tokens, bearer)
	}
	var holder *user
	for _, token := range tokens {
		name, known := s.tokens[token]
		if !known {
			name, known = strings.CutPrefix(token, tokenPrefix)
		}
		u := s.users.get(name)
		if !known || u == nil || holder != nil && holder != u {
			return nil
		}
		holder = u
	}
	return holder
}

func (s *Server) authenticated(handle handler) http.HandlerFunc {
	answer := func(r *http.Request) reply {
		defer s.lock()()
		u := s.tokenHolder(r.Header)
		if u == nil {
			return refuse(http.StatusUnauthorized, "Invalid access token")
		}
		c := &call{Request: r, username: u.name, actors: []Actor{User(u.name)}, roles: slices.Clone(u.roles)}
		for _, name := range u.groups {
			c.roles = append(c.roles, s.groups.get(name).roles...)
		}
		c.actors = append(c.actors, convert(s.inheritedGroups(u), Group)...)
		return handle(c)
	}
	return func(w http.ResponseWriter, r *http.Request) { answer(r).write(w) }
}

// needs guards a route with an admin role. A read-only admin may read.
func needs(role Role, handle handler) handler {
	return func(c *call) reply {
		if c.has(role) || c.Method == http.MethodGet && c.has(ReadOnlyAdmin) {
			return handle(c)
		}
		return forbidden
	}
}

// belongs reports whether the caller is a member or the owner of a domain.
func (c *call) belongs(d *domain) bool {
	return slices.ContainsFunc(c.actors, d.members.has) || c.is(d.own.Owner)
}

// administers reports whether the caller counts as an owner in a domain because it is an admin.
func (s *Server) administers(c *call, d *domain) bool {
	return c.has(DomainManager) && (!d.Private || s.opts.AdminsManagePrivate)
}

// manages reports whether the caller may read and change a bundle. No grant allows that.
func (s *Server) manages(c *call, b *bundle) bool {
	d := s.domains.get(b.Domain)
	ownsDomain := c.is(d.own.Owner) && !s.opts.DomainOwnerManagesNothing
	return !b.Forbidden && (c.is(b.Owner) || ownsDomain || s.administers(c, d))
}

// enter returns a domain that the caller may look into, or else the refusal.
func (s *Server) enter(c *call, domainID string) (*domain, reply) {
	d := s.domains.get(domainID)
	switch {
	case d == nil:
		return nil, s.missingDomain()
	case d.warmingUp(), !c.has(DomainManager) && !c.belongs(d):
		return nil, forbidden
	}
	return d, reply{}
}

// onDomain guards the admin routes of one domain.
func (s *Server) onDomain(handle func(*call, *domain) reply) handler {
	return needs(DomainManager, func(c *call) reply {
		d := s.domains.get(c.PathValue("domainId"))
		switch {
		case d == nil:
			return s.missingDomain()
		case d.warmingUp():
			return forbidden
		}
		return handle(c, d)
	})
}

// onBundle guards the routes of one bundle.
func (s *Server) onBundle(handle func(*call, *bundle) reply) handler {
	return func(c *call) reply {
		b := s.bundles[c.PathValue("bundleId")]
		if b == nil || s.hidden(b) {
			return s.missingBundle()
		}
		reservedForOwner := s.opts.OnlyOwnerGrantsOnDomain && b.Type == domainBundle && c.Method != http.MethodGet
		if s.domains.get(b.Domain).warmingUp() || !s.manages(c, b) || reservedForOwner && !c.is(b.Owner) {
			return forbidden
		}
		return handle(c, b)
	}
}
