package scenario

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// Word is a key or a value that an editor or a shell can offer.
type Word struct{ Text, Doc string }

// Vocabulary knows the words of scenarios.
type Vocabulary struct {
	Registry policy.Registry
	// Columns are those that a figure can show.
	Columns []Word
}

// Keys lists the dotted keys that --set takes in any scenario.
func (v Vocabulary) Keys() []Word { return v.keysUnder("", "") }

func (v Vocabulary) keysUnder(section, prefix string) (keys []Word) {
	for _, key := range keysOf[section] {
		d, _ := describeKey(section, key)
		if keys = append(keys, Word{prefix + key, d.doc}); d.form.kind == subsection {
			keys = append(keys, v.keysUnder(key, prefix+key+".")...)
		}
	}
	if section == "schemes" {
		for _, p := range v.parameters() {
			keys = append(keys, Word{prefix + p.Text, p.Doc})
		}
	}
	return keys
}

// Values lists the values of a dotted key, or some examples.
func (v Vocabulary) Values(key string) []Word {
	section, last := "", ""
	for part := range strings.SplitSeq(strings.TrimPrefix(strings.ToLower(key), "sweep."), ".") {
		if d, known := describeKey(section, last); known && d.form.kind == subsection {
			section = last
		}
		last = part
	}
	words, _ := v.values(section, last)
	return words
}

// values also reports whether the key takes no other.
func (v Vocabulary) values(section, key string) (words []Word, only bool) {
	switch section + "." + key {
	case ".schemes", "schemes.preset", "figures.schemes":
		for _, p := range v.Registry.Presets {
			words = append(words, Word{p.Name, p.Doc})
		}
		return words, section != "figures"
	case "schemes.forwarding":
		return policyWords(v.Registry.Forwarding), true
	case "schemes.caching", "cache.caching":
		return policyWords(v.Registry.Caching), true
	case "schemes.congestion":
		return policyWords(v.Registry.Congestion), true
	case "figures.y":
		return v.Columns, true
	case "topology.from":
		for _, entry := range topology.List() {
			words = append(words, Word{entry.Name, entry.Doc})
		}
		return words, false
	}
	d, _ := describeKey(section, key)
	for _, word := range d.form.words {
		words = append(words, Word{Text: word})
	}
	return words, d.form.kind == choice
}

func policyWords[P any](known []policy.Definition[P]) (words []Word) {
	for _, d := range known {
		words = append(words, Word{d.Name, d.Doc})
	}
	return words
}

// parameters lists those of every policy. One name may mean several things, so each meaning names its policies.
func (v Vocabulary) parameters() (words []Word) {
	users := map[Word][]string{}
	addUsers(users, v.Registry.Forwarding)
	addUsers(users, v.Registry.Caching)
	addUsers(users, v.Registry.Congestion)
	meanings := map[string][]string{}
	for word, policies := range users {
		meanings[word.Text] = append(meanings[word.Text], fmt.Sprintf("%s (%s)", word.Doc, strings.Join(policies, ", ")))
	}
	for _, name := range slices.Sorted(maps.Keys(meanings)) {
		words = append(words, Word{name, strings.Join(slices.Sorted(slices.Values(meanings[name])), "; ")})
	}
	return words
}

func addUsers[P any](users map[Word][]string, known []policy.Definition[P]) {
	for _, d := range known {
		for _, p := range d.Params {
			name, _, doc := p.Describe()
			if word := (Word{name, doc}); !slices.Contains(users[word], d.Name) {
				users[word] = append(users[word], d.Name)
			}
		}
	}
}

// jsonSchema has the keywords of JSON Schema that are used here.
type jsonSchema struct {
	Dialect     string                `json:"$schema,omitempty"`
	Title       string                `json:"title,omitempty"`
	Description string                `json:"description,omitempty"`
	Type        []string              `json:"type,omitempty"`
	Enum        []string              `json:"enum,omitempty"`
	Examples    []string              `json:"examples,omitempty"`
	Pattern     string                `json:"pattern,omitempty"`
	Maximum     *int                  `json:"maximum,omitempty"`
	AnyOf       []jsonSchema          `json:"anyOf,omitempty"`
	Items       *jsonSchema           `json:"items,omitempty"`
	Properties  map[string]jsonSchema `json:"properties,omitempty"`
	Patterns    map[string]jsonSchema `json:"patternProperties,omitempty"`
	Others      *bool                 `json:"additionalProperties,omitempty"`
}

// capitals matches the keys and keywords that the schema lets pass unchecked, as JSON Schema cannot ignore letter case.
const capitals = "[A-Z]"

var scalars = []string{"string", "number", "boolean", "null"}

// Schema is a JSON Schema of scenarios. It is meant to accept all that Load does, and to catch misspelt keys and
// keywords and missing units. It requires no key, since a sweep or a --set may give it.
func (v Vocabulary) Schema() ([]byte, error) {
	root := v.sectionSchema("")
	root.Dialect, root.Title, root.Type = "http://json-schema.org/draft-07/schema#", "weir scenario", []string{"object"}
	sweep := jsonSchema{Description: root.Properties["sweep"].Description, Type: []string{"object", "null"}, Properties: map[string]jsonSchema{}}
	for _, key := range v.Keys() {
		if section, _, _ := strings.Cut(key.Text, "."); section != "sweep" && section != "seeds" && section != "figures" {
			sweep.Properties[key.Text] = jsonSchema{Description: key.Doc, Type: []string{"array", "object", "null"}}
		}
	}
	root.Properties["sweep"] = sweep
	text, err := json.MarshalIndent(root, "", "  ")
	return append(text, '\n'), err
}

func (v Vocabulary) sectionSchema(section string) jsonSchema {
	s := jsonSchema{
		Type: []string{"object", "null"}, Others: new(false),
		Properties: map[string]jsonSchema{}, Patterns: map[string]jsonSchema{capitals + "|^<<$": {}},
	}
	for _, key := range keysOf[section] {
		s.Properties[key] = v.keySchema(section, key)
	}
	if section == "schemes" {
		for _, p := range v.parameters() {
			s.Properties[p.Text] = jsonSchema{Description: p.Doc, Type: scalars}
		}
		s = jsonSchema{AnyOf: append(v.keySchema("schemes", "preset").AnyOf, s)}
	}
	if !repeats(section) {
		return s
	}
	return jsonSchema{AnyOf: []jsonSchema{s, {Type: []string{"array"}, Items: &s}}}
}

func (v Vocabulary) keySchema(section, key string) (s jsonSchema) {
	d, _ := describeKey(section, key)
	words, only := v.values(section, key)
	for _, word := range words {
		s.Examples = append(s.Examples, word.Text)
	}
	switch kind := d.form.kind; {
	case kind == subsection:
		s = v.sectionSchema(key)
	case only:
		s = jsonSchema{AnyOf: []jsonSchema{{Enum: s.Examples}, {Type: []string{"string", "null"}, Pattern: capitals}}}
	case kind == number: // to some editors, 1e6 is text
		s.Type, s.Pattern = []string{"number", "string", "null"}, "^[-+.0-9]"
	case kind == amount:
		s.Type, s.Maximum = []string{"string", "number", "null"}, new(0)
	case kind == truth:
		s.Type, s.Examples = []string{"boolean", "string", "null"}, nil
	case kind == texts:
		s.Type = append([]string{"array"}, scalars...)
	case kind == anyText:
		s.Type = scalars
	}
	s.Description = d.doc
	return s
}
