package fixity

import (
	"context"
	"encoding/json"

	"github.com/redate/redate/internal/storage/destination"
)

// Memo lets a later run update a mirror's lists without reading the input or its
// output again. It holds the input under "", and each sidecar under its suffix.
type Memo map[string]change

// Bytes returns the stored form, which is empty for an input that no list names.
func (m Memo) Bytes() []byte {
	if len(m) == 0 {
		return nil
	}
	data, _ := json.Marshal(m) // it has only bytes, numbers and truth values
	return data
}

// Recall stands in for Open, Verify, Finish and Committed on an input that is as
// an earlier run has left it. It returns false, and does nothing, if the lists
// have other sums for it than that run has seen.
func (x *Index) Recall(ctx context.Context, in destination.Input, output string, sidecars []Sidecar, stored []byte) bool {
	rename := x.renaming(in.Name, output)
	var memo Memo
	if len(stored) > 0 {
		if err := json.Unmarshal(stored, &memo); err != nil {
			return false
		}
	}
	var replacements []Replacement
	for _, file := range append([]Sidecar{{Place: in.Path}}, sidecars...) {
		entries, err := x.entries(ctx, file.Place)
		if err != nil {
			return false
		}
		c, known := memo[file.Suffix]
		for _, v := range entries {
			if !known || !v.accepts(c.Old) {
				return false
			}
		}
		if len(entries) > 0 {
			replacements = append(replacements, x.replacement(file.Place, entries, c, withSuffix(rename, file.Suffix)))
		}
	}
	for _, r := range replacements {
		x.replaced(r)
	}
	return true
}
