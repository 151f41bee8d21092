package teams

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"sort"
	"strings"

	"go.yaml.in/yaml/v3"
)

const (
	maxValues   = 1_000_000 // with every alias written out
	maxMistakes = 20        // in one message
)

// file collects the mistakes of one text.
type file struct{ mistakes map[place]string }

type place struct {
	line int
	path string
}

// record keeps the first mistake of each place, because later ones follow from it.
func (f *file) record(v value, message string) {
	at := place{v.line, cmp.Or(v.path, "the top level")}
	f.mistakes[at] = cmp.Or(f.mistakes[at], message)
}

func (f *file) err() error {
	places := slices.SortedFunc(maps.Keys(f.mistakes), func(a, b place) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.path, b.path))
	})
	var all []error
	for _, at := range places[:min(len(places), maxMistakes)] {
		all = append(all, fmt.Errorf("line %d, at %s: %s", at.line, at.path, f.mistakes[at]))
	}
	if more := len(places) - maxMistakes; more > 0 {
		all = append(all, fmt.Errorf("and %d more", more))
	}
	return errors.Join(all...)
}

// parse returns the top level of a text.
func parse(text string) (value, error) {
	root, err := documents(text)
	if err != nil {
		return value{}, locate(text, err)
	}
	if budget := maxValues; !fits(root, map[*yaml.Node]bool{}, &budget) {
		return value{}, fmt.Errorf("an alias refers to itself, or the file has over %d values", maxValues)
	}
	if len(root.Content) == 0 { // a file that was emptied by accident must not remove every team
		return value{}, errors.New("the file is empty. If there is no team, write {}")
	}
	return value{file: &file{mistakes: map[place]string{}}, node: root}, nil
}

// documents returns one list of the text's documents, in which a document that is a list gives its items.
func documents(text string) (*yaml.Node, error) {
	root, decoder := &yaml.Node{Kind: yaml.SequenceNode}, yaml.NewDecoder(strings.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return root, nil
		} else if err != nil {
			return nil, err
		}
		nodes := document.Content
		if nodes[0].Kind == yaml.SequenceNode {
			nodes = nodes[0].Content
		}
		root.Content = append(root.Content, slices.DeleteFunc(slices.Clone(nodes), func(n *yaml.Node) bool { return n.ShortTag() == "!!null" })...)
	}
}

// fits reports whether a node, with its aliases written out, is finite and within the budget.
func fits(node *yaml.Node, open map[*yaml.Node]bool, budget *int) bool {
	node = cmp.Or(node.Alias, node)
	if *budget--; *budget < 0 || open[node] {
		return false
	}
	open[node] = true
	defer delete(open, node)
	return !slices.ContainsFunc(node.Content, func(child *yaml.Node) bool { return !fits(child, open, budget) })
}

var parserPrefix = regexp.MustCompile(`^yaml: (line \d+: )?`)

// locate explains a syntax error. The parser names the line where the enclosing block starts,
// so this looks for the first line that gives the same error.
func locate(text string, cause error) error {
	lines := strings.SplitAfter(text, "\n")
	bad := sort.Search(len(lines)-1, func(i int) bool {
		_, err := documents(strings.Join(lines[:i+1], ""))
		return err != nil && err.Error() == cause.Error()
	})
	where := fmt.Sprint("line ", bad+1)
	if before, err := documents(strings.Join(lines[:bad], "")); err == nil && len(lastKeys(before)) > 0 {
		where += ", after " + strings.Join(lastKeys(before), ".")
	}
	remedy := "Check its indentation, dashes, colons, brackets and quotes"
	switch {
	case strings.Contains(lines[bad], "\t"):
		remedy = "Use spaces in place of tabs"
	case strings.Contains(lines[bad]+lines[max(bad-1, 0)], "\u00a0"): // it joins its line to the next
		remedy = "This line or the one before has a non-breaking space. Replace it with a plain one"
	case strings.HasPrefix(lines[bad], "```"):
		remedy = "Remove the Markdown fence"
	}
	return fmt.Errorf("%s: %.80q is not valid YAML here (%s). %s",
		where, strings.TrimSpace(lines[bad]), parserPrefix.ReplaceAllString(cause.Error(), ""), remedy)
}

// lastKeys returns the keys that lead to the end of a node.
func lastKeys(node *yaml.Node) (keys []string) {
	for ; len(node.Content) > 0; node = node.Content[len(node.Content)-1] {
		if node.Kind == yaml.MappingNode {
			keys = append(keys, node.Content[len(node.Content)-2].Value)
		}
	}
	return keys
}
