// Package glob matches the globs of the filter flags, and expands the wildcards in Windows paths.
package glob

import (
	"fmt"
	"path"
	"runtime"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// Syntax is how a system writes globs.
type Syntax bool

const (
	// Unix escapes with a backslash, and tells letter case apart.
	Unix Syntax = false
	// Windows takes a backslash for a slash, and ignores letter case.
	// Brackets and braces are plain characters to its users, so a glob also matches with them read that way.
	Windows Syntax = true
	// Native is the syntax of this system.
	Native Syntax = runtime.GOOS == "windows"
)

// ToSlash returns a text with a slash for each separator.
func (s Syntax) ToSlash(text string) string {
	if s == Windows {
		return strings.ReplaceAll(text, `\`, "/")
	}
	return text
}

// Fold returns the same text for names that the system does not tell apart by their letter case.
func (s Syntax) Fold(name string) string {
	if s == Windows {
		return strings.ToUpper(name)
	}
	return name
}

// Validate returns an error unless a text is a glob.
func (s Syntax) Validate(glob string) error {
	// No Windows name has one. TOML makes a line feed of the separator in "drafts\new".
	if s == Windows && strings.ContainsFunc(glob, func(r rune) bool { return r < ' ' }) {
		return fmt.Errorf("%q has a control character; in a settings file, put a glob with backslashes in single quotes", glob)
	}
	if !doublestar.ValidatePattern(s.ToSlash(glob)) {
		return fmt.Errorf("%q is not a valid glob", glob)
	}
	return nil
}

// Set is a list of globs. The zero value matches nothing.
type Set struct {
	syntax   Syntax
	patterns []pattern
}

type pattern struct {
	text       string // for doublestar
	isAnchored bool   // it matches a whole path, and not a single name
}

var escapeBrackets = strings.NewReplacer("[", `\[`, "]", `\]`, "{", `\{`, "}", `\}`).Replace

// NewSet takes valid globs.
func (s Syntax) NewSet(globs []string) Set {
	set := Set{syntax: s}
	for _, glob := range globs {
		glob = strings.TrimSuffix(s.Fold(s.ToSlash(glob)), "/")
		p := pattern{strings.TrimPrefix(strings.TrimPrefix(glob, "./"), "/"), strings.Contains(glob, "/")}
		set.patterns = append(set.patterns, p)
		if plain := escapeBrackets(p.text); s == Windows && plain != p.text {
			set.patterns = append(set.patterns, pattern{plain, p.isAnchored})
		}
	}
	return set
}

// IsEmpty reports a set without globs.
func (s Set) IsEmpty() bool { return len(s.patterns) == 0 }

// Matches reports whether a glob matches a relative path with slashes, or a directory above it.
// A glob without a slash matches a single name at any depth.
func (s Set) Matches(rel string) bool {
	if s.IsEmpty() {
		return false
	}
	for name := path.Clean(s.syntax.Fold(rel)); name != "." && name != "/" && path.Base(name) != ".."; name = path.Dir(name) {
		for _, p := range s.patterns {
			subject := name
			if !p.isAnchored {
				subject = path.Base(name)
			}
			if doublestar.MatchUnvalidated(p.text, subject) {
				return true
			}
		}
	}
	return false
}
