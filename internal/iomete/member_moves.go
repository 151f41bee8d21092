package iomete

import (
	"slices"
	"sync"

	"terraform-provider-iomete/internal/access"
)

// move is the last thing that this run did to a membership. The zero value is nothing.
type move int

const (
	joined move = iota + 1
	leaving
)

// moves tells the members that this run adds and removes from those that an addition displaces. The zero value is ready.
type moves struct {
	mu       sync.Mutex
	byDomain map[string]map[access.Actor]move
}

func (m *moves) record(domainID string, a access.Actor, what move) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.byDomain == nil {
		m.byDomain = map[string]map[access.Actor]move{}
	}
	if m.byDomain[domainID] == nil {
		m.byDomain[domainID] = map[access.Actor]move{}
	}
	m.byDomain[domainID][a] = what
}

func (m *moves) joined(domainID string) []access.Actor {
	m.mu.Lock()
	defer m.mu.Unlock()
	all := m.byDomain[domainID]
	return slices.DeleteFunc(access.Actors(all), func(a access.Actor) bool { return all[a] != joined })
}

func (m *moves) isLeaving(domainID string, a access.Actor) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.byDomain[domainID][a] == leaving
}
