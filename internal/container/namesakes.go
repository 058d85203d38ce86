package container

import (
	"slices"
	"strings"
)

// Namesakes returns the names to which [OutputName] gives one output, with their compression suffixes in lower case.
func Namesakes(output string, asked Codec) []string {
	stem, _ := SplitName(output)
	names := []string{stem}
	for _, f := range formats {
		for _, suffix := range f.suffixes {
			names = append(names, stem+suffix)
		}
		for _, suffix := range f.tarSuffixes {
			names = append(names, strings.TrimSuffix(stem, ".tar")+suffix)
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return OutputName(name, asked) != output })
}
