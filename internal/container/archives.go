package container

import (
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/tar"
	"github.com/redate/redate/internal/container/zip"
)

// archive is a format that holds members.
type archive struct {
	name       string
	suffixes   []string
	recognizes func(head []byte) bool
	// walk passes the members through v. It sends the archive's edits to a sink, which is nil when nothing is written.
	walk func(v *visit, t *text, edits codec.Sink) error
	// It compresses its members, so it takes no codec, and is read from its end.
	packsItself bool
}

// archives is the table of them. A new one is one package and one row.
var archives []*archive

func init() { // a member may be an archive, so the table depends on itself
	archives = []*archive{
		{name: tar.Name, suffixes: []string{".tar"}, recognizes: tar.IsHeader, walk: func(v *visit, t *text, edits codec.Sink) error {
			return tar.Walk(t.Cursor, edits, v)
		}},
		{name: zip.Name, suffixes: []string{".zip", ".meca"}, recognizes: zip.IsStart, packsItself: true, walk: func(v *visit, t *text, edits codec.Sink) error {
			release, err := t.makeSeekable()
			if err != nil {
				return err
			}
			defer release()
			return zip.Walk(t.file, edits, v, v.packer, v.inPlace)
		}},
	}
}

// sniffArchive returns the archive that begins with head, or nil.
func sniffArchive(head []byte) *archive {
	for _, a := range archives {
		if a.recognizes(head) {
			return a
		}
	}
	return nil
}
