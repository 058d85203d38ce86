package update

import (
	"context"
	"errors"
	"io/fs"

	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// declaredEncoding returns that of a bag's tag files, or nil for UTF-8.
func (d *Dir) declaredEncoding(ctx context.Context) (enc encoding.Encoding) {
	if object, err := d.store.Open(ctx, storage.Under(d.path, checksum.BagDeclaration)); err == nil {
		defer object.Close()
		enc, _ = checksum.BagEncoding(object.Stream()) // its manifests meet the same error
	}
	return enc
}

// withOxum returns a line of bag-info.txt as it has to be now. It goes by the files in dir, if they are as many as the
// line states, so that the answer is the same before and after a crash. Otherwise it adds what this run has added.
func (d *Dir) withOxum(ctx context.Context, text string, store storage.Store, dir string) (string, error) {
	stated, isOxum := checksum.ParseOxum(text)
	if !isOxum {
		return text, nil
	}
	now, err := measure(ctx, store, storage.Under(dir, checksum.BagPayload))
	if now.Files != stated.Files || now.Files == 0 {
		now.Bytes = stated.Bytes + d.growth
	}
	if err != nil || now.Bytes == stated.Bytes {
		return text, err
	}
	return stated.With(now.Bytes), nil
}

// measure finds no files where store is nil.
func measure(ctx context.Context, store storage.Store, dir string) (now checksum.Oxum, err error) {
	if store == nil {
		return now, nil
	}
	for entry, err := range store.Walk(ctx, dir) {
		if errors.Is(err, fs.ErrNotExist) {
			break
		} else if err != nil {
			return now, err
		}
		if entry.Kind != storage.File && entry.Kind != storage.Link {
			continue
		}
		if entry.Info == nil {
			info, err := store.Stat(ctx, entry.Name)
			if entry.Info = &info; err != nil || info.Kind != storage.File {
				continue
			}
		}
		now.Bytes, now.Files = now.Bytes+entry.Info.Stamp.Size, now.Files+1
	}
	return now, ctx.Err()
}
