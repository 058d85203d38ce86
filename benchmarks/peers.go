package main

import (
	"bufio"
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
)

// scripts do the job as users do it without redate.
//
//go:embed peers
var scripts embed.FS

// runPeer is the peers written in Go. Each reads args[0], and writes to stdout or into args[1].
// "fetch" is a helper; see fetchAll.
func runPeer(name string, args []string) error {
	if name == "recompress" && len(args) == 2 {
		return recompressAll(args[0], args[1])
	}
	if name == "s3" {
		return serveDirectory(args)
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
	case "decode":
		decoder := xml.NewDecoder(src)
		for err == nil {
			_, err = decoder.Token()
		}
		if err == io.EOF {
			return nil
		}
		return err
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
