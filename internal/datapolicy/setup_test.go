package datapolicy

import (
	"fmt"
	"strings"
	"time"
)

var (
	today = time.Date(2027, 3, 1, 12, 0, 0, 0, time.UTC)
	ana   = Person{Name: "ana", Groups: []string{"eng"}}
)

// entry parses "fin.pay orders,items !card": the databases, tables and columns, with ! for an exclusion.
func entry(text string) Resource {
	levels := [levelCount]Selection{}
	for level, names := range append(strings.Fields(text), "*", "*")[:levelCount] {
		names, exclude := strings.CutPrefix(names, "!")
		levels[level] = Selection{strings.Split(names, ","), exclude}
	}
	return Resource{levels[0], levels[1], levels[2]}
}

// rule parses "ana @eng #role ?field SELECT MASK_HASH x=1": users, groups, roles, unknown fields, accesses, a mask and a filter.
func rule(text string) (r Rule) {
	for _, word := range strings.Fields(text) {
		switch {
		case word[0] == '@':
			r.Groups = append(r.Groups, word[1:])
		case word[0] == '#':
			r.Roles = append(r.Roles, word[1:])
		case word[0] == '?':
			r.UnknownFields = append(r.UnknownFields, word[1:])
		case strings.HasPrefix(word, "MASK"):
			r.Mask = word
		case strings.Contains(word, "="):
			r.Filter = word
		case word[0] != '{' && word == strings.ToUpper(word):
			r.Accesses = append(r.Accesses, word)
		default:
			r.Users = append(r.Users, word)
		}
	}
	return r
}

// policy parses lines such as "allow @eng SELECT". The data is an entry, or "tag NAME".
func policy(name, data string, lines ...string) Policy {
	p := Policy{ID: name, Name: name, Enabled: true, Priority: Normal, Resources: []Resource{entry(data)}}
	for _, line := range lines {
		switch first, rest, _ := strings.Cut(line, " "); first {
		case "allow":
			p.Allow = append(p.Allow, rule(rest))
		case "deny":
			p.Deny = append(p.Deny, rule(rest))
		case "allow-except":
			p.AllowExceptions = append(p.AllowExceptions, rule(rest))
		case "deny-except":
			p.DenyExceptions = append(p.DenyExceptions, rule(rest))
		case "mask":
			p.Kind, p.Rules = MaskPolicy, append(p.Rules, rule(rest))
		case "filter":
			p.Kind, p.Rules = RowFilterPolicy, append(p.Rules, rule(rest))
		case "override":
			p.Priority = Override
		case "disabled":
			p.Enabled = false
		case "from":
			p.Validity.Start, p.Validity.TimeZone = rest+" 00:00:00", "UTC"
		case "until":
			p.Validity.End, p.Validity.TimeZone = rest+" 00:00:00", "UTC"
		case "unknown-list":
			p.UnknownLists = []string{rest}
		case "doubt":
			p.Doubt = rest
		default:
			panic(line)
		}
	}
	if tag, isTag := strings.CutPrefix(data, "tag "); isTag {
		p.Kind, p.Tags, p.Resources = map[Kind]Kind{AccessPolicy: TagAccessPolicy, MaskPolicy: TagMaskPolicy}[p.Kind], []string{tag}, nil
	}
	return p
}

func setOf(policies ...Policy) Set { return Set{Policies: policies} }

func told(c Change) string {
	return fmt.Sprintf("%s%s %s on %s: %s", c.Direction, map[bool]string{false: "?"}[c.Certain], c.What, c.On, c.Why)
}
