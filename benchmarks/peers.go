package main

import (
	"bufio"
	"bytes"
	"embed"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/pgzip"
	"golang.org/x/sync/errgroup"

	"github.com/redate/redate/rewrite"
)

// scripts do the job as users do it without redate.
//
//go:embed peers
var scripts embed.FS

// runPeer is the peers written in Go. Each reads args[0], and writes to stdout or into args[1].
// "fetch", "list" and "s3" take other arguments; see fetchAll, listInTurn and serveDirectory.
func runPeer(name string, args []string) error {
	if name == "recompress" && len(args) == 2 {
		return recompressAll(args[0], args[1])
	}
	if name == "s3" {
		return serveDirectory(args)
	}
	if name == "list" {
		return listInTurn(args[0])
	}
	if name == "fetch" {
		return fetchAll(args[0], args[1], args[2])
	}
	f, err := os.Open(args[0])
	if err != nil {
		return err
	}
	defer f.Close()
	src := bufio.NewReaderSize(f, 128<<10)
	switch name {
	case "loop":
		return tokenLoop(os.Stdout, src)
	case "reader":
		return repeat(src, func(dst io.Writer, doc io.Reader) error {
			_, err := io.Copy(dst, rewrite.NewReader(doc, rewrite.Options{}))
			return err
		})
	case "copy":
		return repeat(src, func(dst io.Writer, doc io.Reader) error {
			_, err := rewrite.Copy(dst, doc, rewrite.Options{})
			return err
		})
	case "recompress":
		return recompress(os.Stdout, src)
	case "decompress":
		z, err := gzip.NewReader(src)
		if err == nil {
			_, err = z.WriteTo(io.Discard)
		}
		return err
	}
	return fmt.Errorf("no peer is called %s", name)
}

// repeat rewrites a document 20,000 times, and prints the last output.
func repeat(src io.Reader, rewrite func(dst io.Writer, doc io.Reader) error) error {
	doc, err := io.ReadAll(src)
	var out bytes.Buffer
	for i := 0; i < 20_000 && err == nil; i++ {
		out.Reset()
		err = rewrite(&out, bytes.NewReader(doc))
	}
	if err == nil {
		_, err = out.WriteTo(os.Stdout)
	}
	return err
}

// tokenLoop changes nothing, so it is as fast as such a program can be.
func tokenLoop(dst io.Writer, src io.Reader) error {
	decoder, encoder := xml.NewDecoder(src), xml.NewEncoder(dst)
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return encoder.Close()
		} else if err == nil {
			err = encoder.EncodeToken(token)
		}
		if err != nil {
			return err
		}
	}
}

func recompress(dst io.Writer, src io.Reader) error {
	r, err := pgzip.NewReader(src)
	if err != nil {
		return err
	}
	w, _ := pgzip.NewWriterLevel(dst, 6) // the level is valid
	_, err = io.Copy(w, r)
	return errors.Join(err, w.Close())
}

func recompressAll(from, to string) error {
	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	if err := os.Mkdir(to, 0o777); err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, entry := range entries {
		group.Go(func() error {
			src, openErr := os.Open(filepath.Join(from, entry.Name()))
			dst, createErr := os.Create(filepath.Join(to, entry.Name()))
			if err := errors.Join(openErr, createErr); err != nil {
				return err
			}
			return errors.Join(recompress(dst, bufio.NewReaderSize(src, 128<<10)), src.Close(), dst.Close())
		})
	}
	return group.Wait()
}
