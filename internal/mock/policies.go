package mock

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strconv"
)

// storedPolicy is kept encoded, so that no caller shares its lists and listing costs little.
type storedPolicy struct {
	id           int64
	name         string
	asSent, read json.RawMessage
}

func (sp storedPolicy) decoded() Policy {
	var p Policy
	if err := json.Unmarshal(sp.asSent, &p); err != nil {
		panic(err) // this package encoded it
	}
	return p
}

func (sp storedPolicy) effective() Policy {
	p := sp.decoded()
	p.fillDefaults()
	return p
}

// AddPolicy stores a data access policy without any check, and returns its new id.
func (s *Server) AddPolicy(p Policy) int64 {
	defer s.lock()()
	p.ID = s.newPolicyID()
	s.learnFields(p)
	return s.storePolicy(p).id
}

// Policy returns a policy, if it exists, with its priority and inclusion types filled in.
func (s *Server) Policy(id int64) (Policy, bool) {
	defer s.lock()()
	if !s.policies.has(id) {
		return Policy{}, false
	}
	return s.policies.get(id).effective(), true
}

// Policies returns all policies as Policy does, oldest first, or nil.
func (s *Server) Policies() []Policy {
	defer s.lock()()
	return append([]Policy(nil), convert(s.policies.values(), storedPolicy.effective)...)
}

// EditPolicy changes a policy as someone at the console would.
func (s *Server) EditPolicy(id int64, edit func(*Policy)) {
	defer s.lock()()
	p := s.policies.get(id).decoded()
	edit(&p)
	p.ID = id
	s.learnFields(p)
	s.storePolicy(p)
}

// DeletePolicy removes a policy.
func (s *Server) DeletePolicy(id int64) {
	defer s.lock()()
	s.policies.remove(id)
}

func (s *Server) newPolicyID() int64 {
	s.lastPolicyID++
	return s.lastPolicyID
}

func (s *Server) learnFields(p Policy) {
	for _, extra := range p.extras() {
		for name := range *extra {
			s.policyFields[name] = true
		}
	}
}

func (s *Server) forgetUnknownFields(p *Policy) {
	for _, extra := range p.extras() {
		maps.DeleteFunc(*extra, func(name, _ string) bool { return !s.policyFields[name] })
	}
	if !s.opts.IgnoresInclusionTypes {
		return
	}
	for i := range p.Resources {
		for _, inclusion := range p.Resources[i].inclusions() {
			*inclusion = ""
		}
	}
}

func (s *Server) storePolicy(p Policy) storedPolicy {
	stored := storedPolicy{id: p.ID, name: p.Name, asSent: EchoAsSent.policy(p), read: s.opts.PolicyEcho.policy(p)}
	s.policies.put(p.ID, stored)
	return stored
}

func (s *Server) onPolicy(handle func(*call, storedPolicy) reply) handler {
	return needs(DataSecurityManager, func(c *call) reply {
		id, err := strconv.ParseInt(c.PathValue("policyId"), 10, 64)
		switch {
		case err != nil:
			return bareNotFound
		case !s.policies.has(id):
			return notFound("Policy")
		}
		return handle(c, s.policies.get(id))
	})
}

func (s *Server) listPolicies(*call) reply {
	return ok(convert(s.policies.values(), func(sp storedPolicy) json.RawMessage {
		if s.opts.PolicyListIsBrief {
			return encode(jsonObject{"id": encode(sp.id), "name": encode(sp.name)})
		}
		return sp.read
	}))
}

func getPolicy(_ *call, sp storedPolicy) reply { return ok(sp.read) }

// readPolicy returns the policy in a request, or else the refusal. ownID is that of the policy that it replaces.
func (s *Server) readPolicy(c *call, ownID int64) (*Policy, reply) {
	p, err := decode[Policy](c)
	if err == nil {
		s.forgetUnknownFields(&p)
		err = p.validate()
	}
	isNamesake := func(other storedPolicy) bool { return other.name == p.Name && other.id != ownID }
	switch {
	case err != nil:
		return nil, badInput("Invalid policy: %v", err)
	case s.opts.UniquePolicyNames && slices.ContainsFunc(s.policies.values(), isNamesake):
		return nil, badInput("Another policy already exists for this name")
	}
	return &p, reply{}
}

func (s *Server) createPolicy(c *call) reply {
	p, refusal := s.readPolicy(c, 0)
	if p == nil {
		return refusal
	}
	p.ID = s.newPolicyID()
	return respond(http.StatusCreated, s.storePolicy(*p).read)
}

func (s *Server) updatePolicy(c *call, old storedPolicy) reply {
	p, refusal := s.readPolicy(c, old.id)
	switch {
	case p == nil:
		return refusal
	case p.ID != old.id:
		return badInput("Invalid policy: the id differs from that in the path")
	}
	return ok(s.storePolicy(*p).read)
}

func (s *Server) deletePolicy(_ *call, sp storedPolicy) reply {
	s.policies.remove(sp.id)
	return noContent
}
