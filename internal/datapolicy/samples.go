package datapolicy

import (
	"encoding/binary"
	"slices"
	"strings"
)

// validNames is, for each level, the pattern of the names that can exist.
var validNames = [levelCount]string{"?*.?*", "?*", "?*"}

// otherCharacter stands for every character that no pattern has: patterns are in lower case.
const otherCharacter = 'X'

// samples returns names that stand for all the names of a level: whichever of the patterns
// a name matches, some sample matches exactly those. The patterns are in lower case and in order.
func (s *solver) samples(level int, patterns []string) []string {
	var literals []string
	wildcards := []string{validNames[level]}
	for _, pattern := range patterns {
		if HasWildcard(pattern) {
			wildcards = append(wildcards, pattern)
		} else if match(validNames[level], pattern) {
			literals = append(literals, pattern)
		}
	}
	key := strings.Join(wildcards, string(otherCharacter))
	found, known := s.knownSamples[key]
	if !known {
		if found = s.search(wildcards); !s.exhausted() {
			s.knownSamples[key] = found
		}
	}
	// A literal is its own sample. If it is the wildcards' sample too, another may be needed for them.
	if slices.ContainsFunc(found, func(name string) bool { _, is := slices.BinarySearch(literals, name); return is }) {
		return s.search(append(wildcards, literals...))
	}
	return append(literals, found...)
}

// position is how far a name has got in a pattern.
type position struct{ pattern, offset int }

// search runs all the patterns side by side over every name, shortest first, and returns one name for
// each set of patterns that can match together with the first. Names that leave the patterns in the
// same positions have the same future, so only one of them is extended.
func (s *solver) search(patterns []string) (found []string) {
	type prefix struct {
		name      string
		positions []position
	}
	m, start := make(machine, len(patterns)), prefix{}
	for i, pattern := range patterns {
		m[i] = []rune(pattern)
		start.positions = m.enter(start.positions, position{i, 0})
	}
	visited, matched := map[string]bool{}, map[string]bool{}
	for queue := []prefix{start}; len(queue) > 0; queue = queue[1:] {
		here := queue[0]
		ended, characters := m.inspect(here.positions)
		if key := keyOf(ended); len(ended) > 0 && ended[0] == 0 && !matched[key] {
			matched[key], found = true, append(found, here.name)
		}
		for _, character := range characters {
			if !s.spend(len(here.positions) + len(here.name)/8 + 10) {
				return nil
			}
			next := m.step(here.positions, character)
			if key := keyOfPositions(next); !visited[key] {
				visited[key], queue = true, append(queue, prefix{here.name + string(character), next})
			}
		}
	}
	return found
}

// machine is the patterns of a search. Its lists of positions are in order.
type machine [][]rune

// inspect returns the patterns that have ended, and the characters that are worth trying next.
func (m machine) inspect(positions []position) (ended []int, characters []rune) {
	characters = []rune{otherCharacter}
	for _, p := range positions {
		if p.offset == len(m[p.pattern]) {
			ended = append(ended, p.pattern)
		} else if next := m[p.pattern][p.offset]; next != '*' && next != '?' && !slices.Contains(characters, next) {
			characters = append(characters, next)
		}
	}
	return ended, characters
}

func (m machine) step(positions []position, character rune) (next []position) {
	for _, p := range positions {
		if p.offset == len(m[p.pattern]) {
			continue
		}
		switch m[p.pattern][p.offset] {
		case '*':
			next = m.enter(next, p)
		case '?', character:
			next = m.enter(next, position{p.pattern, p.offset + 1})
		}
	}
	return next
}

// enter adds a position, and the one after it if it is a star. A star matches all that the pattern's
// earlier positions could, so it replaces them.
func (m machine) enter(positions []position, p position) []position {
	pattern := m[p.pattern]
	if p.offset == len(pattern) || pattern[p.offset] != '*' {
		return append(positions, p)
	}
	for len(positions) > 0 && positions[len(positions)-1].pattern == p.pattern {
		positions = positions[:len(positions)-1]
	}
	return m.enter(append(positions, p), position{p.pattern, p.offset + 1})
}

func keyOfPositions(positions []position) string {
	key := make([]byte, 0, 3*len(positions))
	for _, p := range positions {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(p.pattern)), int64(p.offset))
	}
	return string(key)
}

func keyOf(numbers []int) string {
	key := make([]byte, 0, 2*len(numbers))
	for _, n := range numbers {
		key = binary.AppendVarint(key, int64(n))
	}
	return string(key)
}
