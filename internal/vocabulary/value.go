package vocabulary

import (
	"regexp"
	"strings"
	"sync"
)

// These make or are a [Reading.Value].

// beginning takes the texts that have a prefix, in any letter case.
func beginning(prefix string) func(string) string {
	return func(text string) string {
		if len(text) < len(prefix) || !strings.EqualFold(text[:len(prefix)], prefix) {
			return ""
		}
		return text
	}
}

// matching takes the first group of a regular expression, which is compiled when it is first used.
func matching(expression string) func(string) string {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
	return func(text string) string {
		if groups := compiled().FindStringSubmatch(text); groups != nil {
			return groups[1]
		}
		return ""
	}
}

// BareDOI takes a DOI that stands alone, after a label, or in the address of its resolver.
var BareDOI = matching(`(?i)^(?:(?:info:|urn:)?doi[:/ ] ?)?(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/)?(10\.[\d.]+/.+)$`)
