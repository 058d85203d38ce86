package fixity

import (
	"context"
	"encoding/json"

	"github.com/redate/redate/internal/storage"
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

// Recall stands in for Open, Verify, Finish and Committed on an input that is as an earlier run has left it.
// It returns false, and does nothing, if the lists have other sums for it than that run has seen, or if there is now a seal on it that redate cannot update.
func (x *Index) Recall(ctx context.Context, in destination.Input, role Role, output string, stored []byte) bool {
	var memo Memo
	if len(stored) > 0 && json.Unmarshal(stored, &memo) != nil {
		return false
	}
	if role.scope == nil {
		return true
	}
	x.searchLinks(ctx, in.Store, in.Path)
	rename := x.renaming(in.Name, output)
	var replacements []replacement
	for _, file := range append([]Sidecar{{Place: in.Path}}, role.Sidecars...) {
		s, err := x.onDisk(ctx, in.Store, link{file.Place, role.scope})
		c, known := memo[file.Suffix]
		if err != nil || len(s.entries) > 0 && (!known || falseList(s.entries, c.Old) != nil) {
			return false
		}
		holds, err := x.holdsOn(ctx, s)
		if hold, _ := x.decide(holds); err != nil || hold != nil && x.IsInput(ctx, in.Store, hold.Seal) {
			return false
		}
		replacements = append(replacements, x.replacementOf(s.entries, c, withSuffix(rename, file.Suffix)))
	}
	for _, r := range replacements {
		x.replaced(r, storage.Stamp{})
	}
	return true
}
