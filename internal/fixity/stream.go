package fixity

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/storage"
)

// streamed is what is known of an archive that goes to a stream, where a seal may come after the
// members that it seals. It holds the hashes of paths, and its size is bounded.
type streamed struct {
	seals   map[uint64]string // by the directory or the file that each is for
	changed map[uint64]bool   // the changed members and their directories
}

const mostStreamed = 1 << 16

// passOn rewrites a member, and fails once a change and a seal that may be on it have both come.
func (a *Archive) passOn(member string, isSeal bool, data *codec.Cursor, edits codec.Sink, rewrite container.MemberFunc) (applied bool, err error) {
	s, name := &a.stream, pathOf(member)
	if s.seals == nil {
		s.seals, s.changed = map[uint64]string{}, map[uint64]bool{}
	}
	if isSeal {
		sealed := strings.TrimSuffix(name, filepath.Ext(name))
		if !strings.Contains(filepath.Base(sealed), ".") || kindOf(filepath.Base(sealed)) == list {
			sealed = filepath.Dir(name)
		} else if !container.IsInputName(sealed) { // that of a figure
			return rewrite(data, edits)
		}
		if s.changed[xxh3.HashString(sealed)] || len(s.changed) >= mostStreamed {
			err = a.breaks(name)
		}
		if len(s.seals) == mostStreamed {
			sealed = pathOf("")
		}
		s.seals[xxh3.HashString(sealed)] = name
	}
	if err != nil {
		return false, err
	}
	watched := &watchedSink{Sink: edits}
	if applied, err = rewrite(data, watched); err != nil || !applied || !watched.isEdited {
		return applied, err
	}
	for ; name != "" && err == nil; name = storage.Parent(name) {
		if len(s.changed) < mostStreamed {
			s.changed[xxh3.HashString(name)] = true
		}
		if seal := s.seals[xxh3.HashString(name)]; seal != "" && seal != pathOf(member) {
			err = a.breaks(seal)
		}
	}
	return applied, err
}

func (a *Archive) breaks(seal string) error {
	h := &Hold{Signed: kindOf(baseName(seal)) == signature, Seal: seal}
	if hold, _ := a.file.index.decide([]*Hold{h}); hold != nil {
		return fmt.Errorf("%s may seal a member that is rewritten, and cannot be updated in a stream; use -o or -w", a.named(h).Seal)
	}
	a.force(h)
	return nil
}

type watchedSink struct {
	codec.Sink
	isEdited bool
}

func (s *watchedSink) Edit(e edit.Edit) error {
	s.isEdited = true
	return s.Sink.Edit(e)
}
