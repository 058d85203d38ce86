package changelog

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
)

// indexer reads through a log once.
type indexer struct {
	*History
	locate        Locate
	number, start int64 // of the current line
	from, changes int64 // of the document whose changes are being read
}

const maxDamage = 20

func (x *indexer) damaged(why string) {
	if len(x.Damage) < maxDamage {
		x.Damage = append(x.Damage, fmt.Errorf("%s:%d: the log is damaged: %s", x.source.name, x.number, why))
	}
}

func (x *indexer) run() error {
	for line, err := range x.source.lines(0, math.MaxInt64) {
		if err != nil {
			return err
		}
		x.number++
		var e entry
		err := json.Unmarshal(line, &e)
		switch {
		case err == nil && e.Version > formatVersion:
			return fmt.Errorf("%s:%d: the log has format version %d, from a newer redate; upgrade redate", x.source.name, x.number, e.Version)
		case err == nil:
			x.take(&e)
			x.EndsMidway = x.changes > 0
		case isTorn(line):
			x.EndsMidway = x.EndsMidway || len(bytes.TrimSpace(line)) > 0
		default:
			x.damaged("the line is not an entry")
		}
		x.start += int64(len(line))
	}
	slices.SortFunc(x.rewritings, func(a, b Rewriting) int {
		return cmp.Or(cmp.Compare(a.path, b.path), cmp.Compare(a.member, b.member), cmp.Compare(a.Occurrence, b.Occurrence), cmp.Compare(a.entry, b.entry))
	})
	slices.SortStableFunc(x.backups, func(a, b backupRef) int { return cmp.Compare(a.path, b.path) })
	return nil
}

// isTorn reports a line that a crash has cut short, and perhaps padded with
// zeros. Its file was not replaced, since the log is synced first.
func isTorn(line []byte) bool {
	var value json.RawMessage
	err := json.NewDecoder(bytes.NewReader(bytes.TrimRight(line, "\x00\r\n"))).Decode(&value)
	return err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF)
}

func (x *indexer) take(e *entry) {
	switch {
	case e.Type == changeEntry && e.N == 1:
		x.from, x.changes = x.start, 1
	case e.Type == changeEntry:
		x.changes++
	case e.Type == documentEntry:
		x.takeDocument(e)
		x.changes = 0
	case e.InPlace && (e.Type == failedEntry || e.Type == fileEntry && e.Backup != ""):
		x.takeFile(e)
	}
}

func (x *indexer) takeDocument(e *entry) {
	if !e.InPlace {
		x.Elsewhere++
		return
	}
	path, isWanted := x.locate(e.path())
	switch {
	case !isWanted:
		x.Unwanted++
	case e.Changes != x.changes:
		x.damaged("some changes of " + e.Path + " are missing, so that document is not restored")
	default:
		x.HasInnerMembers = x.HasInnerMembers || container.InnerName(e.member()) != e.member()
		x.rewritings = append(x.rewritings, Rewriting{xxh3.HashString(path), xxh3.HashString(e.member()), x.from, x.start, e.Occurrence})
	}
}

// takeFile takes an entry that belongs to a file's latest documents. Those stand together.
func (x *indexer) takeFile(e *entry) {
	path, isWanted := x.locate(e.path())
	if !isWanted || e.Documents < 1 {
		return
	}
	hash, to := xxh3.HashString(path), len(x.rewritings)
	for to > 0 && x.rewritings[to-1].path != hash {
		to--
	}
	from := to - e.Documents
	switch {
	case from < 0 || x.rewritings[from].path != hash:
	case e.Type == failedEntry:
		x.rewritings = slices.Delete(x.rewritings, from, to)
	default:
		x.backups = append(x.backups, backupRef{hash, x.start, x.rewritings[from]})
	}
}
