package option

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/redate/redate/internal/glob"
)

// splitList splits a list at its commas, and trims the items. A comma inside
// braces or brackets, or after a backslash, belongs to a glob and separates nothing.
func splitList(text string) (items []string) {
	start, braces, inBrackets := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case inBrackets:
			inBrackets = c != ']'
		case c == '[':
			inBrackets = true
		case c == '{':
			braces++
		case c == '}':
			braces--
		case c == ',' && braces == 0:
			items = append(items, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	items = append(items, strings.TrimSpace(text[start:]))
	return slices.DeleteFunc(items, func(item string) bool { return item == "" })
}

// globsIn returns the globs that a text stands for. File names may hold commas,
// so the whole text is a glob too. A text such as "*,v" is no list, since its
// first item would match everything; nor is one with an item that is no glob.
func globsIn(text string) []string {
	items := splitList(text)
	isUnfit := func(item string) bool { return strings.Trim(item, "*/") == "" || glob.Native.Validate(item) != nil }
	if !strings.Contains(text, ",") || slices.Contains(items, text) || slices.ContainsFunc(items, isUnfit) {
		return []string{text}
	}
	return append(items, text)
}

// Globs takes a list of globs.
func Globs(target *[]string) Value {
	return Value{Form: ListForm, Set: func(text string) error {
		for _, pattern := range globsIn(glob.Native.ToSlash(text)) {
			if err := glob.Native.Validate(pattern); err != nil {
				return err
			}
			*target = append(*target, pattern)
		}
		return nil
	}}
}

// Words takes a list of words from a fixed set, or any words if there is no set.
func Words[Word ~string](target *[]Word, choices ...Word) Value {
	words := stringsOf(choices)
	set := func(text string) error {
		items := splitList(text)
		if len(items) == 0 {
			return errors.New("the list is empty")
		}
		for _, word := range items {
			if len(words) > 0 && !slices.Contains(words, word) {
				return fmt.Errorf("%q is not one of %s", word, strings.Join(words, ", "))
			}
			*target = append(*target, Word(word))
		}
		return nil
	}
	return Value{Form: ListForm, Words: words, Set: set, Text: func() string {
		return strings.Join(slices.Compact(slices.Sorted(slices.Values(stringsOf(*target)))), ",")
	}}
}
