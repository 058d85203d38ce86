package fixity

import (
	"context"

	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

func readLines(ctx context.Context, store storage.Store, name string, declared encoding.Encoding, visit func(text string)) error {
	object, err := store.Open(ctx, name)
	if err != nil {
		return err
	}
	defer object.Close()
	_, err = checksum.EachLine(object.Stream(), declared, func(text string) error {
		visit(text)
		return ctx.Err()
	})
	return err
}
