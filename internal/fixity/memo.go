package fixity

import (
	"context"
	"encoding/json"

	"github.com/redate/redate/internal/fixity/checksum"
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

// Recall stands in for Open, Verify, Conclude and Replaced on an input that is as
// an earlier run has left it. It returns false, and does nothing, if the lists
// have other sums for it than that run has seen.
func (x *Index) Recall(ctx context.Context, path string, sidecars []Sidecar, stored []byte, rename checksum.Rename) bool {
	var memo Memo
	if len(stored) > 0 {
		if err := json.Unmarshal(stored, &memo); err != nil {
			return false
		}
	}
	var replacements []Replacement
	for _, file := range append([]Sidecar{{Place: path}}, sidecars...) {
		vouchers, err := x.vouchers(ctx, file.Place)
		if err != nil {
			return false
		}
		c, known := memo[file.Suffix]
		for _, v := range vouchers {
			if !known || !v.accepts(c.Old) {
				return false
			}
		}
		if len(vouchers) > 0 {
			replacements = append(replacements, x.replacement(file.Place, vouchers, c, withSuffix(rename, file.Suffix)))
		}
	}
	for _, r := range replacements {
		x.Replaced(r)
	}
	return true
}
