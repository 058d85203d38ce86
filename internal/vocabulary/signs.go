package vocabulary

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"
)

// Family is a set of families of DTDs, which differ in the structure that they allow. An element has exactly one.
// A sign, such as a public identifier, gives those that it leaves possible, or none if it says nothing.
type Family uint64

// The families that no vocabulary owns.
const (
	Unnamed Family = 1 << iota // the document does not say
	Foreign                    // it gets no structural change

	// An unknown file name is a foreign vocabulary's, unless a weaker sign knows better.
	perhapsForeign = ^Unnamed
)

var families = Unnamed | Foreign

// newFamily is for the file of a vocabulary.
func newFamily() Family {
	fresh := Family(1) << bits.Len64(uint64(families))
	families |= fresh
	return fresh
}

// In reports whether f is one of a set.
func (f Family) In(set Family) bool { return f&set != 0 }

// Sign says that a name with some word in it, in lower case, tells of some families.
type Sign struct {
	Words  []string
	Family Family
	// Narrow gives the family in place of Family, by the whole name and the version in it. It may be nil.
	Narrow func(name, version string) Family
	IsWeak bool // any other sign that fits comes first
}

func familyOf(signs func(*Vocabulary) []Sign, name, version string) Family {
	for _, isWeak := range [...]bool{false, true} {
		for _, v := range all {
			for _, s := range signs(v) {
				if s.IsWeak != isWeak || !slices.ContainsFunc(s.Words, func(word string) bool { return strings.Contains(name, word) }) {
					continue
				} else if s.Narrow != nil {
					return s.Narrow(name, version)
				}
				return s.Family
			}
		}
	}
	return 0
}

// Decide returns the one family that signs point to, or none. They come
// strongest first, and a weaker one only chooses among what the stronger leave.
func Decide(signs ...Family) Family {
	var left Family
	for _, sign := range signs {
		if left == 0 {
			left = sign
		} else if left.In(sign) {
			left &= sign
		}
	}
	if left.In(Foreign) {
		return Foreign
	}
	return likeliestJATS(left)
}

// byName reads the name of a DTD in lower case.
func byName(name, version string) Family {
	return familyOf(func(v *Vocabulary) []Sign { return v.DTDs }, name, version)
}

// ByPublicID reads one in lower case.
func ByPublicID(id string) Family {
	if id == "" {
		return 0
	}
	return cmp.Or(byName(id, versionIn(id, " v")), Foreign)
}

// ByAddress reads that of a DTD or a schema, in lower case. Its folders may give the
// version, but not the vocabulary: jats-dtds/nlm/3.0/ holds no JATS.
func ByAddress(address string) Family {
	if address == "" {
		return 0
	}
	name := address[strings.LastIndexAny(address, `/\`)+1:]
	return cmp.Or(byName(name, versionOfFile(name, versionIn(address, "/"))), perhapsForeign)
}

// ByNamespace reads a namespace's name.
func ByNamespace(uri string) Family {
	uri = strings.ToLower(uri)
	return cmp.Or(familyOf(func(v *Vocabulary) []Sign { return v.Namespaces }, uri, versionIn(uri, "/")), Foreign)
}

// BySchema reads xsi:noNamespaceSchemaLocation, or else the known schemas in xsi:schemaLocation.
func BySchema(location, locations string) Family {
	if address := strings.TrimSpace(location); address != "" {
		return ByAddress(strings.ToLower(address))
	}
	for address := range strings.FieldsSeq(strings.ToLower(locations)) {
		if sign := ByAddress(address); sign != perhapsForeign && strings.HasSuffix(address, ".xsd") {
			return sign
		}
	}
	return 0
}

// ByVersion reads the attribute dtd-version of an element.
func (e *Element) ByVersion(version string) Family {
	if version = strings.TrimSpace(version); version == "" {
		return 0
	} else if e.Version != nil {
		return cmp.Or(e.Version(version), Foreign)
	}
	return cmp.Or(jatsVersion(version), Foreign)
}

// ByDTDAttr reads the attribute dtd, which publishers' own vocabularies have.
func ByDTDAttr(name string) Family {
	if name = strings.ToLower(strings.TrimSpace(name)); name == "" {
		return 0
	}
	return cmp.Or(byName(name, versionIn(name, "")), Foreign)
}

// versionIn returns the last three characters such as "1.3" that follow mark in text.
func versionIn(text, mark string) string {
	isDigit := func(c byte) bool { return '0' <= c && c <= '9' }
	for i := len(text) - len("1.3"); i >= 0; i-- {
		if text[i+1] == '.' && isDigit(text[i]) && isDigit(text[i+2]) && strings.HasSuffix(text[:i], mark) {
			return text[i : i+3]
		}
	}
	return ""
}

// elements gives several names one role.
func elements(role Role, names string) (list []Element) {
	for name := range strings.FieldsSeq(names) {
		list = append(list, Element{Name: name, Role: role})
	}
	return list
}
