package mock

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
)

const dataSecurityPath = "/api/v1/admin/data-security"

func (s *Server) policyRoutes() []route {
	routes := []route{{
		pattern: "GET " + dataSecurityPath + "/users/{username}/access", handle: needs(DataSecurityManager, s.checkAccess), absent: s.opts.NoAccessCheckStatus,
	}}
	for _, kind := range policyKinds {
		api, all := policyAPI{Server: s, kind: kind}, dataSecurityPath+"/"+cmp.Or(string(kind), "access")+"/policy"
		one, absent := all+"/{policyId}", 0
		if kind == TagMaskPolicy || kind == TagAccessPolicy {
			absent = s.opts.NoTagPoliciesStatus
		}
		routes = append(routes,
			route{pattern: "GET " + all, handle: needs(DataSecurityManager, api.list), absent: absent},
			route{pattern: "POST " + all, handle: needs(DataSecurityManager, api.create), body: policySchema(kind, "name"), absent: absent},
			route{pattern: "GET " + one, handle: api.onPolicy(getPolicy), absent: cmp.Or(absent, s.opts.NoPolicyGetStatus)},
			route{pattern: "PUT " + one, handle: api.onPolicy(api.update), body: policySchema(kind, "id name"), absent: absent},
			route{pattern: "DELETE " + one, handle: api.onPolicy(api.delete), absent: absent})
	}
	return routes
}

// policyAPI serves the routes of one kind of policy.
type policyAPI struct {
	*Server
	kind PolicyKind
}

func (api policyAPI) onPolicy(handle func(*call, storedPolicy) reply) handler {
	return needs(DataSecurityManager, func(c *call) reply {
		id, err := strconv.ParseInt(c.PathValue("policyId"), 10, 64)
		switch {
		case err != nil:
			return bareNotFound
		case !api.policies[api.kind].has(id):
			return notFound("Policy")
		}
		return handle(c, api.policies[api.kind].get(id))
	})
}

func (api policyAPI) list(*call) reply {
	return ok(convert(api.policies[api.kind].values(), func(sp storedPolicy) json.RawMessage {
		if api.opts.PolicyListIsBrief {
			return encode(jsonObject{"id": encode(sp.id), "name": encode(sp.name)})
		}
		return sp.read
	}))
}

func getPolicy(_ *call, sp storedPolicy) reply { return ok(sp.read) }

// read returns the policy in a request, or else the refusal. old is the policy that it replaces, if any.
func (api policyAPI) read(c *call, old storedPolicy) (*Policy, reply) {
	p := Policy{Kind: api.kind}
	err := json.NewDecoder(c.Body).Decode(&p)
	if err == nil {
		api.forgetUnknownFields(&p)
		err = p.validate()
	}
	if old.id != 0 && api.opts.PolicyRenameIgnored {
		p.Name = old.name
	}
	another := func(is func(storedPolicy) bool) bool {
		return slices.ContainsFunc(api.policies[api.kind].values(), func(other storedPolicy) bool { return other.id != old.id && is(other) })
	}
	switch covers := p.coverage(); {
	case err != nil:
		return nil, badInput("Invalid policy: %v", err)
	case api.opts.UniquePolicyNames && another(func(other storedPolicy) bool { return other.name == p.Name }):
		return nil, badInput("Another policy already exists for this name")
	case api.opts.UniquePolicyResources && another(func(other storedPolicy) bool { return other.covers == covers }):
		return nil, badInput("Another policy already exists for these resources")
	}
	return &p, reply{}
}

func (api policyAPI) create(c *call) reply {
	p, refusal := api.read(c, storedPolicy{})
	if p == nil {
		return refusal
	}
	p.ID = api.newPolicyID(api.kind)
	return respond(http.StatusCreated, api.storePolicy(*p).read)
}

func (api policyAPI) update(c *call, old storedPolicy) reply {
	p, refusal := api.read(c, old)
	switch {
	case p == nil:
		return refusal
	case p.ID != old.id:
		return badInput("Invalid policy: the id differs from that in the path")
	}
	return ok(api.storePolicy(*p).read)
}

func (api policyAPI) delete(_ *call, sp storedPolicy) reply {
	api.policies[api.kind].remove(sp.id)
	return noContent
}
