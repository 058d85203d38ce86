package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
)

// material is real XML of one kind, in pieces that can follow each other under one root.
type material struct {
	name   string
	pieces [][]byte // articles, or records
	group  int      // how many make one member of an archive
}

type corpus struct{ jats, medline, pubmed *material }

var (
	pubmedRecord = regexp.MustCompile(`(?s)<PubmedArticle[\s>].*?</PubmedArticle>`)
	article      = regexp.MustCompile(`(?s)<article[\s>].*</article>`)
	record       = regexp.MustCompile(`(?s)<MedlineCitation[\s>].*?</MedlineCitation>`)
)

// readCorpus keeps only what strict parsers accept without a DTD, so that every peer can run.
func readCorpus(dir string) corpus {
	jats, medline := &material{name: "JATS", group: 1}, &material{name: "MEDLINE", group: 20}
	pubmed := &material{name: "PubMed", group: 20}
	var take func(name string, r io.Reader)
	take = func(name string, r io.Reader) {
		switch {
		case strings.HasSuffix(name, ".gz"):
			z, err := gzip.NewReader(r)
			check(err)
			take(strings.TrimSuffix(name, ".gz"), z)
		case strings.HasSuffix(name, ".tar"):
			for archive := tar.NewReader(r); ; {
				header, err := archive.Next()
				if err == io.EOF {
					return
				}
				check(err)
				take(header.Name, archive)
			}
		case strings.HasSuffix(name, "xml"):
			doc, err := io.ReadAll(r)
			check(err)
			switch {
			case bytes.Contains(doc, []byte("<PubmedArticle")):
				pubmed.add(pubmedRecord.FindAll(doc, -1))
			case bytes.Contains(doc, []byte("<MedlineCitation")):
				medline.add(record.FindAll(doc, -1))
			default:
				jats.add(article.FindAll(doc, 1))
			}
		}
	}
	folder := os.DirFS(dir)
	check(fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(folder, name)
		take(name, bytes.NewReader(data))
		return err
	}))
	for _, m := range []*material{jats, medline, pubmed} {
		if len(m.pieces) == 0 {
			check(fmt.Errorf("%s has no %s; JATS articles, MedlineCitation records and PubmedArticle records are all needed", dir, m.name))
		}
	}
	return corpus{jats, medline, pubmed}
}

func (m *material) add(pieces [][]byte) {
	for _, piece := range pieces {
		if err := xml.Unmarshal(piece, new(struct{})); err == nil {
			m.pieces = append(m.pieces, append(piece[:len(piece):len(piece)], '\n'))
		}
	}
}

func (m *material) piece(i int) []byte { return m.pieces[i%len(m.pieces)] }

// set joins pieces, from the first on, into a document of at least a size.
func (m *material) set(first, size int) []byte {
	doc := []byte("<set>\n")
	for i := first; len(doc) < size; i++ {
		doc = append(doc, m.piece(i)...)
	}
	return append(doc, "</set>\n"...)
}

// member is the i-th document of an archive.
func (m *material) member(i int) []byte {
	doc := []byte("<set>\n")
	for n := range m.group {
		doc = append(doc, m.piece(i*m.group+n)...)
	}
	return append(doc, "</set>\n"...)
}
