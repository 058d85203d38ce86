package verify

import (
	"bytes"
	"strings"
)

// role is what an element's name means.
type role uint16

const (
	day role = 1 << iota
	month
	season
	year
	medline
	era
	holder   // it holds one date, as parts or as free text
	printed  // readers see its inside as it is typed
	citation // it may be in any language
	noText   // its DTD allows only elements in it

	anyPart = day | month | season | year | medline | era
)

var roles = map[string]role{
	"day": day, "month": month, "season": season, "year": year, "medlinedate": medline, "era": era,
	"date": holder | noText, "pub-date": holder | noText, "pubdate": noText,
	"string-date": holder | printed, "date-in-citation": holder | printed, "conf-date": holder | printed, "access-date": holder | printed,
	"element-citation": citation | noText, "nlm-citation": citation | noText, "mixed-citation": citation | printed, "citation": citation | printed,
	"time-stamp": printed, "std": printed, "product": printed, "related-article": printed, "related-object": printed,
}

// endings has a bit for the last letter of each name, at the index of the letter before it. It spares most names the map.
var endings = func() (bits [32]uint32) {
	for name := range roles {
		bits[name[len(name)-2]&31] |= 1 << (name[len(name)-1] & 31)
	}
	return bits
}()

// roleOf looks up a name, in any letter case and with any prefix.
func roleOf(name []byte) role {
	n := len(name)
	if n < 2 || endings[name[n-2]&31]&(1<<(name[n-1]&31)) == 0 {
		return 0
	}
	var lower [32]byte
	local := lower[:copy(lower[:], name[bytes.IndexByte(name, ':')+1:])]
	for i, c := range local {
		if 'A' <= c && c <= 'Z' {
			local[i] = c | 0x20
		}
	}
	return roles[string(local)]
}

// inlineElements leave printed text as a reader sees it.
var inlineElements = strings.Fields("italic bold sup sub sc underline overline roman sans-serif monospace strike fixed-case" +
	" styled-content named-content abbrev x i b u em strong small span")
