package vocabulary

import (
	"strconv"
	"strings"
)

// SciELO PS and Érudit PS are JATS with rules on top. Their validators may demand a day and a month, and accept zeros.

// Profile is such a set of rules, which an article names in its attribute specific-use. The zero value is none.
type Profile uint8

const (
	earlySciELO Profile = iota + 1 // before 1.9
	sciELO
	eruditPS
)

// ProfileOf reads that attribute.
func ProfileOf(specificUse string) Profile {
	name, version, _ := strings.Cut(strings.ToLower(strings.TrimSpace(specificUse)), "-")
	minor, isFirstMajor := strings.CutPrefix(version, "1.")
	switch number, _ := strconv.Atoi(minor); {
	case name == "eps":
		return eruditPS
	case name != "sps":
		return 0
	case isFirstMajor && number < 9:
		return earlySciELO
	}
	return sciELO
}

func needsAllInDate(Profile, string) bool { return true }

func needsAllInPubDate(p Profile, dateType string) bool {
	return p != earlySciELO && dateType != "collection"
}
