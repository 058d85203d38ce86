package vocabulary

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"
	"sync"
)

// Name is that of an element or an attribute. In a pattern, an empty prefix stands for any.
type Name struct{ Prefix, Local string }

func parseName(text string) Name {
	if prefix, local, hasPrefix := strings.Cut(text, ":"); hasPrefix {
		return Name{prefix, local}
	}
	return Name{Local: text}
}

// Fits reports whether a name as it is written fits that in a pattern.
func (n Name) Fits(prefix, local string) bool {
	return n.Local == local && (n.Prefix == "" || n.Prefix == prefix)
}

// pattern is elements, each directly inside the one before, and perhaps an attribute of the last: d/m, got/@month, or event[@type=online]/@date.
type pattern struct {
	steps []test
	attr  Name
}

// test is what one element of a pattern must fit.
type test struct {
	Name
	text       string
	conditions []condition
}

// condition asks that an attribute without a prefix has some value, or with != that it has not. A missing attribute has the empty value.
type condition struct {
	attr, value string
	isNegated   bool
}

func (c condition) holds(attrs []xml.Attr) bool {
	return (AttrValue(attrs, c.attr) == c.value) != c.isNegated
}

// AttrValue returns that of an attribute without a prefix, or "".
func AttrValue(attrs []xml.Attr, name string) (value string) {
	for i := range attrs {
		if attrs[i].Name.Local == name && attrs[i].Name.Space == "" {
			value = attrs[i].Value
		}
	}
	return value
}

var validPattern = sync.OnceValue(func() *regexp.Regexp {
	const local = `[\pL_][\pL\pN\pM_.·-]*`
	const name = `(?:` + local + `:)?` + local
	const value = `[^\s/\[\]"']*`
	const step = name + `(?:\[@` + local + `!?=(?:` + value + `|'` + value + `'|"` + value + `")\])*`
	return regexp.MustCompile(`^(?:` + step + `/)*(?:` + step + `|@` + name + `)$`)
})

// CheckPattern returns an error, with good examples, for a text that is no pattern.
func CheckPattern(text string) error {
	if !validPattern().MatchString(text) {
		return fmt.Errorf("%q is no pattern; give one such as PubMonth, dc:date, pub/m, @month, got/@month or date[@type=issued]", text)
	}
	return nil
}

// parsePattern takes a text that CheckPattern accepts.
func parsePattern(text string) (p pattern) {
	for part := range strings.SplitSeq(text, "/") {
		if attr, isAttr := strings.CutPrefix(part, "@"); isAttr {
			p.attr = parseName(attr)
			break
		}
		name, rest, _ := strings.Cut(part, "[@")
		t := test{Name: parseName(name), text: part}
		for rest != "" {
			var c condition
			c.attr, rest, _ = strings.Cut(rest, "=")
			c.attr, c.isNegated = strings.CutSuffix(c.attr, "!")
			c.value, rest, _ = strings.Cut(rest, "]")
			c.value = strings.Trim(c.value, `"'`)
			t.conditions, rest = append(t.conditions, c), strings.TrimPrefix(rest, "[@")
		}
		p.steps = append(p.steps, t)
	}
	return p
}
