package mock

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
)

// storedPolicy is kept encoded, so that no caller shares its lists and listing costs little.
type storedPolicy struct {
	kind         PolicyKind
	id           int64
	name         string
	covers       string // the same for two policies on the same resources
	asSent, read json.RawMessage
}

func (sp storedPolicy) decoded() Policy {
	p := Policy{Kind: sp.kind}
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

// AddPolicy stores a policy of any kind without any check, and returns its new id.
func (s *Server) AddPolicy(p Policy) int64 {
	defer s.lock()()
	p.ID = s.newPolicyID(p.Kind)
	s.learnFields(p)
	return s.storePolicy(p).id
}

// Policy returns a policy of any kind, if it exists, with its priority and inclusion types filled in.
func (s *Server) Policy(id int64) (Policy, bool) {
	defer s.lock()()
	stored, found := s.findPolicy(id)
	if !found {
		return Policy{}, false
	}
	return stored.effective(), true
}

// Policies returns the access policies as Policy does, oldest first, or nil.
func (s *Server) Policies() []Policy { return s.PoliciesOf(AccessPolicy) }

// PoliciesOf returns the policies of one kind as Policy does, oldest first, or nil.
func (s *Server) PoliciesOf(kind PolicyKind) []Policy {
	defer s.lock()()
	return append([]Policy(nil), convert(s.policies[kind].values(), storedPolicy.effective)...)
}

// EditPolicy changes a policy as someone at the console would.
func (s *Server) EditPolicy(id int64, edit func(*Policy)) {
	defer s.lock()()
	stored, _ := s.findPolicy(id)
	p := stored.decoded()
	edit(&p)
	p.ID, p.Kind = id, stored.kind
	s.learnFields(p)
	s.storePolicy(p)
}

// DeletePolicy removes a policy.
func (s *Server) DeletePolicy(id int64) {
	defer s.lock()()
	if stored, found := s.findPolicy(id); found {
		s.policies[stored.kind].remove(id)
	}
}

// findPolicy takes the first kind that has the id. Several can, but only with PolicyIDsPerKind.
func (s *Server) findPolicy(id int64) (storedPolicy, bool) {
	for _, kind := range policyKinds {
		if s.policies[kind].has(id) {
			return s.policies[kind].get(id), true
		}
	}
	return storedPolicy{}, false
}

func (s *Server) newPolicyID(kind PolicyKind) int64 {
	if !s.opts.PolicyIDsPerKind {
		kind = AccessPolicy
	}
	s.lastPolicyID[kind]++
	return s.lastPolicyID[kind]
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
	stored := storedPolicy{
		kind: p.Kind, id: p.ID, name: p.Name, covers: p.coverage(),
		asSent: EchoAsSent.policy(p), read: s.opts.PolicyEcho.policy(p),
	}
	s.policies[p.Kind].put(p.ID, stored)
	return stored
}

// coverage spells out the data that a policy is on, whatever the order of its entries.
func (p *Policy) coverage() string {
	entries := slices.Concat(convert(p.Resources, EchoWithDefaults.resource), convert(p.Targets, EchoWithDefaults.target), convert(p.Tags, encode))
	slices.SortFunc(entries, func(a, b json.RawMessage) int { return bytes.Compare(a, b) })
	return string(encode(entries))
}
