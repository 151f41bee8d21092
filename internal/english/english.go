// Package english puts names and counts into a sentence.
package english

import (
	"fmt"
	"strings"
)

// List writes "a, b and c".
func List(words []string) string { return join(words, " and ") }

// Either writes "a, b or c".
func Either(words []string) string { return join(words, " or ") }

func join(words []string, beforeLast string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + beforeLast + words[len(words)-1]
}

// SomeOf lists so many of the names at most, and counts the rest.
func SomeOf(names []string, most int) string {
	if len(names) <= most {
		return List(names)
	}
	return fmt.Sprintf("%s and %d others", strings.Join(names[:most-1], ", "), len(names)-most+1)
}

// Named writes "the group a", or "the groups a and b".
func Named(noun string, names []string) string {
	return "the " + Plural(len(names), noun) + " " + List(names)
}

// Count writes "1 person", or "2 people".
func Count(count int, noun string) string { return fmt.Sprint(count, " ", Plural(count, noun)) }

// Plural returns the form of a noun that goes with a count.
func Plural(count int, noun string) string {
	switch {
	case count == 1:
		return noun
	case noun == "person":
		return "people"
	case strings.HasSuffix(noun, "y"):
		return strings.TrimSuffix(noun, "y") + "ies"
	}
	return noun + "s"
}

// Each returns the words of each item.
func Each[T fmt.Stringer](items []T) (words []string) {
	for _, item := range items {
		words = append(words, item.String())
	}
	return words
}
