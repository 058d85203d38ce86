package main

import (
	"archive/tar"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/klauspost/compress/zip"
	"golang.org/x/text/encoding/unicode"
)

const setSize = 118e6

func put(w io.Writer, data []byte) {
	_, err := w.Write(data)
	check(err)
}

// oneSet is a document of copies times setSize.
func oneSet(m *material, suffix string, copies int) input {
	return input{name: fmt.Sprint(m.name, "-", copies, suffix), write: func(w io.Writer, _ int, through filter) {
		body := bytes.TrimSuffix(bytes.TrimPrefix(through(m.set(0, setSize)), []byte("<set>\n")), []byte("</set>\n"))
		put(w, []byte("<set>\n"))
		for range copies {
			put(w, body)
		}
		put(w, []byte("</set>\n"))
	}}
}

// oneBlock is oneSet in a single deflate block, which is how igzip writes at level 0.
func oneBlock(m *material, copies int) input {
	in := oneSet(m, "-block.xml.gz", copies)
	in.packer = "igzip -0 -c"
	return in
}

// inUTF16 is a single document in UTF-16, with a byte order mark.
func inUTF16(in input) input {
	return input{name: "utf16-" + in.name, write: func(w io.Writer, i int, through filter) {
		var text bytes.Buffer
		in.write(&text, i, through)
		encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text.Bytes())
		check(err)
		put(w, encoded)
	}}
}

// withOwnMonths is the same text, in which each month is a PubMonth.
func withOwnMonths(in input) input {
	monthTag := regexp.MustCompile(`(</?)[Mm]onth\b`)
	return input{name: "own-months-" + in.name, write: func(w io.Writer, i int, through filter) {
		in.write(w, i, func(doc []byte) []byte { return through(monthTag.ReplaceAll(doc, []byte("${1}PubMonth"))) })
	}}
}

// onePiece is the piece that comes nearest to a size.
func onePiece(m *material, size int) input {
	distance := func(piece []byte) int { return max(len(piece)-size, size-len(piece)) }
	piece := slices.MinFunc(m.pieces, func(a, b []byte) int { return cmp.Compare(distance(a), distance(b)) })
	return input{name: fmt.Sprint(m.name, "-piece-", size, ".xml"), write: func(w io.Writer, _ int, through filter) { put(w, through(piece)) }}
}

// shards is 24 of 5 MB and then one of 118, which must not be left to one core.
func shards(m *material) input {
	return input{name: m.name + "-shards", files: 25, leaf: func(i int) string { return fmt.Sprintf("%02d.xml.gz", i) },
		write: func(w io.Writer, i int, through filter) { put(w, through(m.set(40*i, max(5e6, i/24*setSize)))) }}
}

func archive(m *material) input {
	return input{name: m.name + ".tar.gz", write: func(w io.Writer, _ int, through filter) {
		members := tar.NewWriter(w)
		for i, size := 0, 0; size < setSize; i++ {
			doc := through(m.member(i))
			check(members.WriteHeader(&tar.Header{Name: fmt.Sprint(i, ".xml"), Mode: 0o644, Size: int64(len(doc))}))
			put(members, doc)
			size += len(m.member(i))
		}
		check(members.Close())
	}}
}

// misspelt is a tar of records, each with a month that only a sheet can mend.
func misspelt(m *material, records int) input {
	return input{name: fmt.Sprint(m.name, "-misspelt-", records, ".tar"),
		fixed: func(doc []byte) []byte { return bytes.ReplaceAll(doc, []byte(">Augst<"), []byte(">08<")) },
		write: func(w io.Writer, _ int, through filter) {
			members := tar.NewWriter(w)
			for i := range records {
				doc := through(fmt.Appendf(nil, "<set>%s<Date><Month>Augst</Month></Date></set>\n", m.piece(i)))
				check(members.WriteHeader(&tar.Header{Name: fmt.Sprint(i, ".xml"), Mode: 0o644, Size: int64(len(doc))}))
				put(members, doc)
			}
			check(members.Close())
		}}
}

// fixesSheet mends each record of a misspelt delivery, and as many others as make up its rows.
func fixesSheet(delivery input, records, rows int) input {
	return input{name: fmt.Sprint("fixes-", rows, ".csv"), write: func(w io.Writer, _ int, _ filter) {
		sheet := []byte("path,member,element,old,fix\n")
		for i := range rows {
			path := delivery.name
			if i >= records {
				path = fmt.Sprint("delivery-", i/records, ".tar")
			}
			sheet = fmt.Appendf(sheet, "%s,%d.xml,Month,Augst,08\n", path, i%records)
		}
		put(w, sheet)
	}}
}

// zipOf stores its members, so that the recipe gives the very bytes that redate must write.
func zipOf(m *material, members int) input {
	return input{name: fmt.Sprint(m.name, "-", members, ".zip"), write: func(w io.Writer, _ int, through filter) {
		archive := zip.NewWriter(w)
		for i := range members {
			member, err := archive.CreateHeader(&zip.FileHeader{Name: fmt.Sprint(i, ".xml")})
			check(err)
			put(member, through(m.piece(i)))
		}
		check(archive.Close())
	}}
}

func loose(m *material, files int) input {
	return input{name: fmt.Sprint(m.name, "-loose-", files), files: files, leaf: func(i int) string { return fmt.Sprintf("%03d/%06d.xml", i/1000, i) },
		write: func(w io.Writer, i int, through filter) { put(w, through(m.piece(i))) }}
}

// longText is a text node of some megabytes between two dates, alone or as a member of a tar.
func longText(megabytes int, suffix string) input {
	return input{name: fmt.Sprint("text-", megabytes, suffix), write: func(w io.Writer, _ int, through filter) {
		head, tail := through([]byte("<a><day>2</day><p>")), through([]byte("</p><month>May</month></a>"))
		if suffix == ".tar" {
			members := tar.NewWriter(w)
			check(members.WriteHeader(&tar.Header{Name: "a.xml", Mode: 0o644, Size: int64(len(head)+len(tail)) + int64(megabytes)*1e6}))
			defer func() { check(members.Close()) }()
			w = members
		}
		put(w, head)
		text := bytes.Repeat([]byte("some text "), 1e5)
		for range megabytes {
			put(w, text)
		}
		put(w, tail)
	}}
}
