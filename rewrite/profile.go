package rewrite

import "strings"

// profile is a set of rules on top of JATS, which an article names in its specific-use attribute.
type profile uint8

const (
	noProfile   profile = iota
	earlySciELO         // SciELO PS before 1.9
	sciELO
	erudit
)

func profileOf(specificUse string) profile {
	name, version, _ := strings.Cut(strings.ToLower(strings.TrimSpace(specificUse)), "-")
	minor, isFirstMajor := strings.CutPrefix(version, "1.")
	switch {
	case name == "eps":
		return erudit
	case name != "sps":
		return noProfile
	case isFirstMajor && digits([]byte(minor)) < 9:
		return earlySciELO
	}
	return sciELO
}

// needsAllParts reports a date in which a profile's validator may demand a day and a month, and accept zeros.
func (p profile) needsAllParts(holder *element) bool {
	switch {
	case p == noProfile || holder.inCitation:
		return false
	case holder.local == "pub-date":
		return p != earlySciELO && holder.dateType != "collection"
	}
	return holder.local == "date"
}
