package archive

import (
	"cmp"
	"fmt"
	"path"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/fixity/update"
	"github.com/redate/redate/internal/spool"
)

// streamed is what is known of an archive that goes to a stream. A seal may come before the members
// that it names or after them, so no path can be followed, and names are compared by [find.Word].
type streamed struct {
	seals   map[uint64]*update.Hold // by the words in them
	changed map[uint64]int64        // how many changed members have each word
	pending spool.Buffer            // the words that are not counted yet; without a seal they never are
}

// payload is a word that each file in a bag has, since a manifest may be in any encoding.
var payload = paths.Key(checksum.BagPayload)

// passOn rewrites a member, and fails once a change and a seal that may be on it have both come.
func (a *archive) passOn(member string, claims find.Claims, data *codec.Cursor, edits codec.Sink, rewrite container.MemberFunc) (applied bool, err error) {
	s, words := &a.stream, claims.Words
	seal := &update.Hold{Signed: codec.HasExt(member, find.SignatureSuffixes...)}
	if kind := kindOf(member); seal.Signed || kind == find.Index {
		words = append(words, find.Word(strings.TrimSuffix(member, path.Ext(member))))
	} else if kind == find.Bag {
		words = append(words, payload)
	}
	if len(words) > 0 {
		seal.Seal, err = a.where(pathOf(member)), s.countPending()
	}
	for i := 0; i < len(words) && err == nil; i++ {
		s.seals[words[i]], err = seal, a.breaks(seal, s.changed[words[i]])
	}
	if err != nil {
		return false, err
	}
	watched := &watchedSink{Sink: edits}
	if applied, err = rewrite(data, watched); err != nil || !applied || !watched.isEdited {
		return applied, err
	}
	words = []uint64{find.Word(pathOf(member))}
	if strings.Contains("/"+member, "/"+checksum.BagPayload) {
		words = append(words, payload)
	}
	for _, word := range words {
		if on := s.seals[word]; on != nil && on != seal {
			err = cmp.Or(err, a.breaks(on, 1))
		}
	}
	return applied, cmp.Or(err, addKeys(&s.pending, words...))
}

func (s *streamed) countPending() error {
	if s.seals == nil {
		s.seals, s.changed = map[uint64]*update.Hold{}, map[uint64]int64{}
	}
	words, err := readKeys(&s.pending)
	for _, word := range words {
		s.changed[word]++
	}
	s.pending.Close()
	return err
}

func (a *archive) breaks(seal *update.Hold, members int64) error {
	if members == 0 {
		return nil
	}
	kept, forced := a.Force.Decide(update.Holds{seal})
	if kept != nil {
		return fmt.Errorf("%s may seal a member that is rewritten, and cannot be updated in a stream; use -o or -w", seal.Seal)
	}
	a.force(forced)
	a.result.Forced[seal.Seal] += members - 1
	return nil
}
