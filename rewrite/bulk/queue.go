package bulk

import (
	"bufio"
	"encoding/gob"
	"io"

	"github.com/redate/redate/internal/spool"
)

// A queue keeps this much in memory, and encodes it as one batch when it is full.
const (
	batchItems = 256
	batchBytes = 256 << 10
)

// queue holds any number of items in flat memory, and can take back those since its mark.
// The items stand first in batches on disk, and then in recent.
type queue[Item any] struct {
	batches spool.Buffer // its Limit is 0, so it is all on disk
	recent  []Item
	size    int // the bytes of text in recent, roughly
	err     error

	// The mark lies after batchesMark bytes and recentMark items. If that is
	// before the end of the batches, recentMark is 0.
	batchesMark int64
	recentMark  int
}

func (q *queue[Item]) add(item Item, size int) {
	q.recent = append(q.recent, item)
	q.size += size
	if len(q.recent) < batchItems && q.size < batchBytes {
		return
	}
	if q.recentMark > 0 {
		q.writeBatch(q.recent[:q.recentMark])
		q.batchesMark = q.batches.Len()
	}
	q.writeBatch(q.recent[q.recentMark:])
	q.recent, q.recentMark, q.size = q.recent[:0], 0, 0
}

func (q *queue[Item]) writeBatch(items []Item) {
	if q.err == nil {
		q.err = gob.NewEncoder(&q.batches).Encode(items)
	}
}

func (q *queue[Item]) mark() { q.batchesMark, q.recentMark = q.batches.Len(), len(q.recent) }

func (q *queue[Item]) dropSinceMark() {
	q.batches.Truncate(q.batchesMark)
	q.recent = q.recent[:q.recentMark]
}

// each visits the items in the order in which they were added.
func (q *queue[Item]) each(visit func(Item)) error {
	if q.batches.Len() > 0 {
		src := bufio.NewReader(q.batches.Reader()) // a decoder reads no further than its batch in an io.ByteReader
		for {
			var items []Item
			if err := gob.NewDecoder(src).Decode(&items); err == io.EOF {
				break
			} else if err != nil {
				return err
			}
			for _, item := range items {
				visit(item)
			}
		}
	}
	for _, item := range q.recent {
		visit(item)
	}
	return nil
}
