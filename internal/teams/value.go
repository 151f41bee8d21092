package teams

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/access"
)

// value is one place in the file. Its methods take every form whose meaning is plain,
// and otherwise record a mistake and return an empty result, so that one run finds them all.
type value struct {
	file      *file
	node      *yaml.Node // nil if the key is absent
	key, path string
	line      int
}

// exact and anyCase return the form in which two names are compared. Terraform composes all Unicode text.
func exact(name string) string   { return norm.NFC.String(name) }
func anyCase(name string) string { return strings.ToLower(exact(name)) }

func (v value) fail(format string, args ...any) { v.file.record(v, fmt.Sprintf(format, args...)) }

// holding returns v with another node, which is one of its items or the target of its alias.
func (v value) holding(node *yaml.Node) value {
	if v.node = node; node.Kind == yaml.AliasNode {
		v.node = node.Alias
	}
	if v.node.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(v.node.Tag, "!!") {
		v.fail("YAML takes %s for a tag. Put the text in quotes.", v.node.Tag)
	}
	return v
}

func (v value) child(key string, line int) value {
	return value{file: v.file, key: key, path: strings.TrimPrefix(v.path+"."+key, "."), line: line}
}

func (v value) isEmpty() bool { return v.node == nil || v.node.ShortTag() == "!!null" }

func (v value) is(kind yaml.Kind) bool { return !v.isEmpty() && v.node.Kind == kind }

// items reads a list. A single item needs no brackets, and a dash with nothing after it is skipped.
func (v value) items() (all []value) {
	switch {
	case v.isEmpty():
		return nil
	case !v.is(yaml.SequenceNode):
		return []value{v}
	}
	for _, node := range v.node.Content {
		v.line = node.Line
		if item := v.holding(node); !item.isEmpty() {
			all = append(all, item)
		} else if item.node.Value != "" {
			item.fail("YAML takes %s for nothing. Remove it, or put it in quotes if it is a name.", item.node.Value)
		}
	}
	return all
}

// names reads a list of names as they were typed, each once.
func (v value) names(compared func(string) string) []string {
	all, seen := []string{}, map[string]bool{}
	if v.is(yaml.ScalarNode) && v.node.Style == 0 && strings.Contains(v.node.Value, ",") {
		v.fail("Put a list in brackets: [%s].", v.node.Value)
	}
	for _, item := range v.items() {
		if !item.is(yaml.ScalarNode) {
			item.fail("This must be a list of names, such as [first, second].")
		} else if name := item.node.Value; !seen[compared(name)] {
			all, seen[compared(name)] = append(all, name), true
		}
	}
	return all
}

// entries reads a map. It also takes a list of maps, and a name alone as a key with no value.
// A key may replace one that "<<" brought. As in yamldecode, the last of several merged maps wins.
func (v value) entries(compared func(string) string) (all []value) {
	index, typed := map[string]int{}, map[string]bool{}
	add := func(entry value, merged bool) {
		name := compared(entry.key)
		switch i, twice := index[name]; {
		case !twice:
			index[name], all = len(all), append(all, entry)
		case typed[name] && merged:
			all[i].fail(`The "<<" after this key would replace it. Move the "<<" above it.`)
		case typed[name]:
			entry.fail("This key is also on line %d. Merge the two.", all[i].line)
		default:
			all[i] = entry
		}
		typed[name] = typed[name] || !merged
	}
	for _, item := range v.items() {
		switch {
		case item.is(yaml.ScalarNode) && strings.Contains(item.node.Value, ":"):
			item.fail("A key needs a space after its colon, in %q.", item.node.Value)
		case item.is(yaml.ScalarNode):
			add(v.child(item.node.Value, item.line), false)
		case item.is(yaml.SequenceNode):
			item.fail("This is a list inside a list. Remove one pair of brackets, or one dash.")
		default:
			item.eachEntry(compared, add)
		}
	}
	return all
}

func (v value) eachEntry(compared func(string) string, add func(entry value, merged bool)) {
	for pair := range slices.Chunk(v.node.Content, 2) {
		v.line = pair[0].Line
		switch key := v.holding(pair[0]).node; {
		case key.ShortTag() == "!!merge":
			for _, source := range v.holding(pair[1]).items() {
				if !source.is(yaml.MappingNode) {
					source.fail(`"<<" takes a map, or a list of maps.`)
					continue
				}
				for _, entry := range source.entries(compared) {
					add(entry, true)
				}
			}
		case key.Kind != yaml.ScalarNode || key.Value == "":
			v.fail("A key must be a name.")
		default:
			add(v.child(key.Value, v.line).holding(pair[1]), false)
		}
	}
}

// fields reads a map with fixed keys. The result has every one of them, absent or not.
func (v value) fields(keys ...string) map[string]value {
	all := map[string]value{}
	for _, key := range keys {
		all[key] = v.child(key, v.line)
	}
	for _, entry := range v.entries(exact) {
		switch meant := access.NearMiss(entry.key, keys); {
		case slices.Contains(keys, entry.key):
			all[entry.key] = entry
		case meant != "":
			entry.fail("There is no such key. The nearest is %s.", meant)
		default:
			entry.fail("There is no such key. The keys here are %s.", strings.Join(keys, ", "))
		}
	}
	return all
}

// optionalText reads one text as it was typed, or nil if there is none.
func (v value) optionalText() *string {
	items := v.items()
	if len(items) == 0 {
		return nil
	}
	if len(items) > 1 || !items[0].is(yaml.ScalarNode) {
		v.fail("This must be one text. Put it in quotes if it has brackets or a colon.")
	}
	return &items[0].node.Value
}

func (v value) requiredText(remedy string) string {
	text := v.optionalText()
	if text == nil || strings.TrimSpace(*text) == "" {
		v.fail("This is missing. %s", remedy)
		return ""
	}
	return *text
}

// boolean takes all the words that Terraform does.
func (v value) boolean(byDefault bool) bool {
	text := v.optionalText()
	if text == nil {
		return byDefault
	}
	switch strings.ToLower(*text) {
	case "true", "yes", "y", "on", "1":
		return true
	case "false", "no", "n", "off", "0":
		return false
	}
	v.fail("This must be true or false, not %q.", *text)
	return byDefault
}
