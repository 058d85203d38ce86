package bulk_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"testing/fstest"

	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/rewrite/bulk"
)

// A gzip stream comes out as a gzip stream.
func ExampleRun_stream() {
	var src, dst bytes.Buffer
	packer := gzip.NewWriter(&src)
	fmt.Fprintln(packer, "<date><day>2</day><month>May</month><year>2003</year></date>")
	packer.Close()

	summary, err := bulk.Run(context.Background(), bulk.Job{
		Src:   &src,
		Dst:   &dst,
		Rules: rewrite.Options{AddISO: true},
	})
	if err != nil {
		log.Fatal(err)
	}

	text, err := gzip.NewReader(&dst)
	if err != nil {
		log.Fatal(err)
	}
	io.Copy(os.Stdout, text)
	fmt.Println("documents changed:", summary.Documents.Changed)
	// Output:
	// <date iso-8601-date="2003-05-02"><day>02</day><month>05</month><year>2003</year></date>
	// documents changed: 1
}

// A tree is mirrored with regular dates, and its other files are copied.
func ExampleRun_tree() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	err = os.CopyFS(dir, fstest.MapFS{
		"dump/2003/a.xml": {Data: []byte("<date><day>32</day><month>May</month><year>2003</year></date>")},
		"dump/notes.txt":  {Data: []byte("no XML")},
	})
	if err != nil {
		log.Fatal(err)
	}

	summary, err := bulk.Run(context.Background(), bulk.Job{
		Paths:  []string{filepath.Join(dir, "dump")},
		Output: filepath.Join(dir, "regular"),
		OnChange: func(in bulk.Source, c rewrite.Change) {
			fmt.Printf("%s:%d: %s became %s\n", filepath.Base(in.Path), c.Line, c.Old, c.New)
		},
		OnFinding: func(in bulk.Source, f rewrite.Finding) {
			fmt.Printf("%s:%d: %s is %s\n", filepath.Base(in.Path), f.Line, f.Value, f.Kind)
		},
		OnDate: func(_ bulk.Source, d rewrite.Date) { fmt.Println("a date in", d.Year) },
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Files.Changed, "changed,", summary.Files.Copied, "copied")
	// Output:
	// a.xml:1: 32 is out-of-range
	// a.xml:1: May became 05
	// a date in 2003
	// 1 changed, 1 copied
}
