package doctor

import (
	_ "embed" // for the list of words
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"terraform-provider-iomete/internal/rest"
)

const (
	maxFields  = 200
	maxReplies = 8
	// hiddenKey stands for a key that may be somebody's or something's name.
	hiddenKey = "*"
)

// fieldWords are the words that the names of fields are commonly made of.
//
//go:embed field_words.txt
var fieldWords string

var (
	fieldLike = regexp.MustCompile(`^_?[a-z][A-Za-z_]{0,60}$`)
	word      = regexp.MustCompile(`[A-Z]?[a-z]+|[A-Z]+`)
)

// shaper describes replies without their values. JSON does not tell a field from a key of a
// map, which may be a user's name, so a key is shown only if there is reason to take it for a field.
type shaper struct {
	words    map[string]bool
	declared map[string]bool // the fields in the installation's OpenAPI descriptions
	values   map[string]bool // every string that a reply held as a value
}

func (d *doctor) newShaper() shaper {
	s := shaper{words: map[string]bool{}, declared: d.apis.fieldNames(), values: map[string]bool{}}
	for _, w := range strings.Fields(fieldWords) {
		s.words[w] = true
	}
	for _, o := range d.traffic.all() {
		// A sound answer of the access check lists columns, whose names are often those of fields, and are the keys of no map.
		listsColumns := strings.HasSuffix(o.Route, "/access") && d.answers[accessCheck] == "exists"
		if !strings.HasPrefix(o.Route, "GET /openapi/") && !listsColumns {
			parse(o.Body).walk(func(v value) { s.values[v.text()] = true })
		}
	}
	return s
}

func (s shaper) isField(key string) bool {
	if !fieldLike.MatchString(key) || s.values[key] {
		return false
	}
	return s.declared[key] || !slices.ContainsFunc(word.FindAllString(key, -1), func(w string) bool {
		w = strings.ToLower(w)
		return !s.words[w] && !s.words[strings.TrimSuffix(w, "s")]
	})
}

// isMap reports whether all of an object's keys are to be taken for names, even one such as "data".
func (s shaper) isMap(parentKey string, object value) bool {
	kinds := map[string]bool{}
	for _, key := range object.keys() {
		kinds[object.field(key).kind()] = true
	}
	if len(kinds) > 1 {
		return false
	}
	byName := slices.Contains([]string{"users", "groups", "actors", "members", "domains", "bundles"}, parentKey)
	return byName || slices.ContainsFunc(object.keys(), func(key string) bool { return !s.isField(key) }) && !kinds["string"]
}

// collect adds the path and type of v, and of all that it holds, to fields.
func (s shaper) collect(fields map[string]string, path, key string, v value) {
	types, known := fields[path]
	switch {
	case !known && len(fields) >= maxFields:
		return
	case !known:
		fields[path] = v.kind()
	case !strings.Contains(types, v.kind()):
		fields[path] += " or " + v.kind()
	}
	for _, element := range v.elements() {
		s.collect(fields, path+"[]", "", element)
	}
	isMap := s.isMap(key, v)
	for _, child := range v.keys() {
		shown := child
		if isMap || !s.isField(child) {
			shown = hiddenKey
		}
		s.collect(fields, path+"."+shown, child, v.field(child))
	}
}

func (s shaper) reply(o rest.Observation) Reply {
	r := Reply{Route: o.Route, Status: o.Status, Fields: map[string]string{}}
	switch {
	case len(o.Body) == 0:
	case rest.IsWebPage(o.Body):
		r.Fields["$"] = "web page"
	case !json.Valid(o.Body):
		r.Fields["$"] = "not JSON"
	default:
		s.collect(r.Fields, "$", "", parse(o.Body))
	}
	return r
}

// describeReplies gives each check the shapes of its last few distinct replies.
func (d *doctor) describeReplies() {
	shaper := sync.OnceValue(d.newShaper) // it reads every reply, and a healthy run describes none
	for i := range d.report.Checks {
		var replies []Reply
		for _, o := range d.report.Checks[i].observed {
			r := shaper().reply(o)
			replies = append(slices.DeleteFunc(replies, r.equal), r)
		}
		d.report.Checks[i].Replies = replies[max(0, len(replies)-maxReplies):]
	}
}

func (r Reply) equal(other Reply) bool {
	return r.Route == other.Route && r.Status == other.Status && maps.Equal(r.Fields, other.Fields)
}
