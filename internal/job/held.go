package job

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
)

// heldBack counts the documents that each seal keeps as they are.
type heldBack map[seal]int64

type seal struct {
	name string
	kind rewrite.Kind // that --force takes for it
}

func (h *heldBack) add(s seal, documents int64) {
	if *h == nil {
		*h = heldBack{}
	}
	(*h)[s] += documents
}

func (h *heldBack) merge(other heldBack) {
	for s, documents := range other {
		h.add(s, documents)
	}
}

// noteHeld counts the current document under each of its seals.
func (t *task) noteHeld(cause error) {
	holds, _ := errors.AsType[fixity.Holds](cause)
	for _, h := range holds {
		s := seal{h.Seal, rewrite.Sealed}
		if h.Signed {
			s.kind = rewrite.Signed
		}
		t.held.add(s, 1)
	}
}

// tellHeld gives one notice for each seal, unless the user has chosen to ignore its kind. What check finds is in its listing.
func (r *Rewrite) tellHeld() {
	byName := func(a, b seal) int { return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.kind, b.kind)) }
	for _, s := range slices.SortedFunc(maps.Keys(r.held), byName) {
		if r.config.Command == report.Rewrite && !slices.Contains(r.config.Ignore, s.kind) {
			what := map[rewrite.Kind]string{rewrite.Sealed: "seal", rewrite.Signed: "signature"}[s.kind]
			reason := fmt.Sprintf("its %s holds back %s; --force %s breaks it", what, report.Counted(r.held[s], "document"), s.kind)
			r.config.Notify(storage.Notice{Kind: storage.Held, Name: shortened(s.name), Reason: reason})
		}
	}
}
