package main

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/zip"
)

// pmcFiles are the files of one article in PMC's bucket. * stands for its name.
var pmcFiles = [...]string{"*/*.xml", "*/*.txt", "*/*.json", "metadata/*.json"}

// pmcName names one of some articles. The numbers are spread over PMC's range, and denser at its start.
func pmcName(i, articles int) string {
	const first, span = 176_545, 12e6
	share := float64(i) / float64(articles)
	return fmt.Sprintf("PMC%d.1", first+i+int(span*share*share))
}

// pmcTree has a folder for each article, and metadata/. Only the XML is a document.
func pmcTree(m *material, articles int) input {
	const each = len(pmcFiles)
	leaf := func(i int) string { return strings.ReplaceAll(pmcFiles[i%each], "*", pmcName(i/each, articles)) }
	return input{name: fmt.Sprint(m.name, "-pmc-", articles), files: articles * each, leaf: leaf, write: func(w io.Writer, i int, through filter) {
		doc := m.piece(i / each)
		switch path.Ext(leaf(i)) {
		case ".xml":
			put(w, through(doc))
		case ".txt":
			put(w, withoutTags(doc))
		case ".json":
			put(w, fmt.Appendf(nil, `{"pmcid": %q, "version": 1, "xml_url": "s3://pmc-oa-opendata/%[2]s/%[2]s.xml?md5=%x"}`+"\n",
				strings.TrimSuffix(pmcName(i/each, articles), ".1"), pmcName(i/each, articles), md5.Sum(doc)))
		}
	}}
}

func withoutTags(doc []byte) (text []byte) {
	for len(doc) > 0 {
		before, tag, _ := bytes.Cut(doc, []byte("<"))
		text = append(text, before...)
		_, doc, _ = bytes.Cut(tag, []byte(">"))
	}
	return text
}

// tiny stands in for articles where only their number matters.
var tiny = &material{name: "tiny", pieces: [][]byte{[]byte("<article><pub-date><day>2</day><month>May</month><year>2020</year></pub-date></article>\n")}}

// pmcKeys is a pmcTree with a PDF in place of each document, so nothing in it is worth reading.
func pmcKeys(keys int) input {
	tree := pmcTree(tiny, keys/len(pmcFiles))
	return input{name: fmt.Sprint("keys-", keys), files: keys, write: func(w io.Writer, _ int, _ filter) { put(w, []byte("text\n")) },
		leaf: func(i int) string { return strings.Replace(tree.leaf(i), ".xml", ".pdf", 1) }}
}

// zipped is a tree in one zip, deflated.
func zipped(tree input) input {
	return input{name: tree.name + ".zip", members: &tree, write: func(w io.Writer, _ int, through filter) {
		archive := zip.NewWriter(w)
		for i := range tree.files {
			member, err := archive.Create(tree.leaf(i))
			check(err)
			tree.write(member, i, through)
		}
		check(archive.Close())
	}}
}
