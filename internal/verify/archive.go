package verify

import (
	"archive/tar"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"path"
	"strings"

	"github.com/redate/redate/internal/spool"
)

// format is a kind of archive.
type format uint8

const (
	noArchive format = iota
	tarArchive
	zipArchive
)

// formatOf goes by the first bytes. Only its name tells a zip that follows a program.
func formatOf(name string, c *content) format {
	head, _ := c.Peek(512)
	if len(head) == 512 && bytes.IndexByte(head, 0) >= 0 {
		if _, err := tar.NewReader(bytes.NewReader(head)).Next(); !errors.Is(err, tar.ErrHeader) && err != io.EOF {
			return tarArchive
		}
	}
	ext := strings.ToLower(path.Ext(name))
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) || (ext == ".zip" || ext == ".meca") && !bytes.Contains(head[:min(len(head), 8)], []byte("<")) {
		return zipArchive
	}
	return noArchive
}

// member is one entry of an archive. It is valid until the next one is asked for.
// What stands outside the entries comes as members without a name.
type member struct {
	name   string
	header string // all that the archive says of it, but for its size and its checksum
	link   string // the member whose bytes it shares
	side

	// A zip has these: the bytes as they are packed, and what its headers say of them.
	packed *io.SectionReader
	facts  zipFacts
	flaws  zipFlaws
}

// archive gives the members of an archive, as often as it is asked.
type archive = iter.Seq2[member, error]

// openArchive reads a tar in a file as a stream the first time. Anything else that is no plain file goes into copied.
func openArchive(f format, s *side, text *content, copied *spool.Buffer) (archive, error) {
	whole, isFirst := s.whole, true
	if whole == nil || f == zipArchive && text.isCompressed {
		if _, err := text.WriteTo(copied); err != nil {
			return nil, err
		}
		whole, isFirst = io.NewSectionReader(copied, 0, copied.Len()), false
	}
	if f == zipArchive {
		return zipMembers(whole), nil
	}
	return func(yield func(member, error) bool) {
		if isFirst {
			isFirst = false
			tarMembers(text, yield)
			return
		}
		again, err := unpack(&side{src: io.NewSectionReader(whole, 0, whole.Size()), size: whole.Size()})
		defer again.close()
		if err != nil {
			yield(member{}, err)
			return
		}
		tarMembers(again, yield)
	}, nil
}

// archives compares two archives member by member, in their order.
func (c *comparison) archives(p pair, f format, beforeText, afterText *content) error {
	beforeCopy, afterCopy := &spool.Buffer{Limit: 1 << 20}, &spool.Buffer{Limit: 1 << 20}
	defer beforeCopy.Close()
	defer afterCopy.Close()
	before, beforeErr := openArchive(f, p.before, beforeText, beforeCopy)
	after, afterErr := openArchive(f, p.after, afterText, afterCopy)
	if err := cmp.Or(beforeErr, afterErr); err != nil {
		return err
	}
	known, changes, links := len(c.Differences), c.Changes, map[string]string{}
	err := c.members(p, before, after, nil, links)
	if err == nil && len(links) > 0 { // a link may stand after its target
		c.Differences, c.Changes = c.Differences[:known], changes
		err = c.members(p, before, after, links, map[string]string{})
	}
	return err
}

// members notes in found each link with a checksum file's name, by its target. It compares a target in links under that name.
func (c *comparison) members(p pair, before, after archive, links, found map[string]string) error {
	inside := func(name string) string { return strings.Trim(p.member+":"+name, ":") }
	sealed := newArchiveSeals(c, before, after)
	defer sealed.close()
	next, stop := iter.Pull2(after)
	defer stop()
	for was, err := range before {
		now, afterErr, _ := next()
		switch {
		case err != nil || afterErr != nil:
			return cmp.Or(err, afterErr)
		case was.name != now.name && was.name == "":
			c.differ(Difference{Member: inside(now.name), Kind: Extra, Message: "the archive did not have this member"})
			return nil
		case was.name != now.name:
			c.differ(Difference{Member: inside(was.name), Kind: Missing, Message: "the member is gone, or is out of its place"})
			return nil
		case was.header != now.header:
			c.differ(Difference{Member: inside(was.name), Kind: Bytes, Message: "its header differs in more than the size"})
			if was.name == "" {
				return nil // the two are out of step
			}
		case now.flaws&^was.flaws != 0:
			c.differ(Difference{Member: inside(was.name), Kind: Bytes, Message: "the zip's directory no longer agrees with the rest of it"})
		}
		sealed.note(&was, &now)
		if target := path.Clean(was.link); was.link != "" && c.IsSeal(was.name) && !c.IsSeal(target) && !c.IsDocument(target) {
			found[target] = was.name
		}
		members := pair{name: path.Clean(cmp.Or(links[path.Clean(was.name)], was.name)), member: inside(was.name), before: &was.side, after: &now.side, seals: sealed.take, depth: p.depth + 1}
		isSame := false
		if was.packed != nil && now.packed != nil && was.facts == now.facts && !c.IsSeal(members.name) {
			_, isSame, err = sameBytes(was.packed, now.packed, io.Discard, nil)
		}
		if was.name == "" {
			_, err = c.compareBytes(members, was.src, now.src)
		} else if !isSame && err == nil {
			_, err = c.compare(members)
		}
		if err != nil {
			return errors.New(cmp.Or(was.name, "its end") + ": " + err.Error())
		}
	}
	return sealed.check()
}

func tarMembers(src io.Reader, yield func(member, error) bool) {
	r := tar.NewReader(src)
	for {
		h, err := r.Next()
		if err == io.EOF {
			yield(member{header: "the end", side: side{src: nonZero{src}}}, nil)
			return
		} else if err != nil {
			yield(member{}, err)
			return
		}
		delete(h.PAXRecords, "size")
		m := member{name: h.Name, side: side{src: r, size: h.Size}}
		m.header = fmt.Sprintln(h.Typeflag, h.Linkname, h.Mode, h.Uid, h.Gid, h.Uname, "/", h.Gname, h.Devmajor, h.Devminor,
			h.ModTime.UnixNano(), h.AccessTime.UnixNano(), h.ChangeTime.UnixNano(), h.PAXRecords)
		if h.Typeflag == tar.TypeLink {
			m.link = h.Linkname
		} else if h.Typeflag == tar.TypeSymlink {
			m.link = path.Join(path.Dir(h.Name), h.Linkname)
		}
		if !yield(m, nil) {
			return
		}
	}
}

// nonZero leaves out the zeros that pad a tar.
type nonZero struct{ io.Reader }

func (r nonZero) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil {
		n, err = r.Reader.Read(p)
		n = copy(p, bytes.ReplaceAll(p[:n], []byte{0}, nil))
	}
	return n, err
}
