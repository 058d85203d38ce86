package fixity

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// memo lets a later run settle an input's seals without reading the input or its
// output again. It holds the input under "", and each sidecar under its suffix.
type memo map[string]seen

type seen struct {
	checksum.Change
	IsHeld bool `json:"held,omitempty"`
}

// bytes returns the stored form, which is empty for an input that no seal names.
func (m memo) bytes() []byte {
	if len(m) == 0 {
		return nil
	}
	data, _ := json.Marshal(m) // it has only bytes, numbers and truth values
	return data
}

// Recall stands in for all the work on an input that is as an earlier run has left it, given that run's [File.Memo].
// It returns false, and does nothing, if a seal has come, gone or changed so that the result may be another now.
func (k *Keeper) Recall(ctx context.Context, in destination.Input, role Role, output string, stored []byte) bool {
	var earlier memo
	switch {
	case len(stored) > 0 && json.Unmarshal(stored, &earlier) != nil:
		return false
	case !in.Opens:
		k.copied(ctx, in, role)
		return true
	case earlier == nil && (role.dir == nil || k.index.Mode != update.Mirror): // in place, a change is not taken back
		return true
	case earlier != nil:
		k.index.SearchLinks(ctx, in.Store, in.Path)
	}
	f, rename := &File{keeper: k, in: in, role: role}, k.renaming(in.Name, output)
	var holds Holds
	for i, file := range append([]Sidecar{{Place: in.Path}}, role.Sidecars...) {
		s, err := k.index.Subject(ctx, in.Store, update.Name{Path: file.Place, Dir: role.dir})
		was, isKnown := earlier[file.Suffix]
		if err != nil || k.index.Mode == update.Mirror && len(s.Entries) > 0 && (!isKnown || was.Differs && !s.IsCoveredBy(was.Old)) {
			return false
		}
		onFile, err := k.index.Holds(ctx, s)
		if err != nil {
			return false
		}
		if holds = append(holds, onFile...); i == 0 {
			f.subject = s
		}
		f.replacements = append(f.replacements, k.index.Replacement(s.Entries, was.Change, withSuffix(rename, file.Suffix)))
	}
	kept, _ := k.config.Force.Decide(slices.DeleteFunc(holds, func(h *update.Hold) bool { return f.staysTrue(ctx, h) }))
	if was, isKnown := earlier[""]; was.IsHeld && kept == nil || kept != nil && (!isKnown || was.Differs) {
		return false
	}
	for i := 0; i < len(f.replacements) && k.index.Mode == update.Mirror; i++ {
		k.index.Replaced(f.replacements[i], storage.Stamp{})
	}
	return true
}

// copied notes a file that a mirror has as it is, so that its lines stay as they are.
func (k *Keeper) copied(ctx context.Context, in destination.Input, role Role) {
	if k.index.Mode == update.Mirror && role.dir != nil {
		s, _ := k.index.Subject(ctx, in.Store, update.Name{Path: in.Path, Dir: role.dir}) // the list's own copy meets the same error
		k.index.Replaced(k.index.Replacement(s.Entries, checksum.Change{}, checksum.Rename{}), storage.Stamp{})
	}
}
