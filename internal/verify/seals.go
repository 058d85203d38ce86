package verify

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// shelf is a tree or an archive, in which a seal names files.
type shelf interface {
	// lines returns the rule for a seal's lines. It gives each line's file by its path on the shelf, or "".
	lines(seal string) lineRule
	// sums leaves out the files that are not there.
	sums(wanted map[string]checksum.Set) (map[string]checksum.Sums, error)
	bytesUnder(dir string) (int64, error)
}

type lineRule func(checksum.Line) (file string, algorithms checksum.Set)

// seals gathers the lines of checksum files, and then holds them against the files that they name.
type seals struct {
	*comparison
	before, after shelf
	claims        []claim
}

// claim is a line of a seal.
type claim struct {
	at         Difference
	seal       string
	line       checksum.Line
	file       string // as the last shelf has told
	algorithms checksum.Set
	payload    string // the directory whose bytes it counts, if it states no sum
	bytes      int64
	isNew      bool // the line has changed
}

var oxumLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(\x{feff}?Payload-Oxum\s*:\s*)(\d+)(\.\d+\s*)$`)
})

// compare holds a checksum file against its new form. Only sums, a name's compression and a bag's size may differ.
func (s *seals) compare(p pair, before, after io.Reader) error {
	var old []string
	if _, err := checksum.EachLine(before, nil, func(text string) error { old = append(old, text); return nil }); err != nil {
		return err
	}
	n := 0
	differ := func() {
		s.differ(Difference{p.member, n, 1, Bytes, "the line differs in more than a checksum"})
	}
	_, err := checksum.EachLine(after, nil, func(text string) error {
		if n++; n > len(old) {
			differ()
			return nil
		}
		c := claim{at: Difference{Member: p.member, Line: n, Column: 1, Kind: Seal}, isNew: text != old[n-1]}
		was, wasLine := checksum.ParseLine(old[n-1])
		if now, isLine := checksum.ParseLine(text); isLine && wasLine {
			rename := checksum.Rename{Old: path.Base(was.Name()), New: path.Base(now.Name())}
			if c.isNew && (len(was.Sum()) != len(now.Sum()) || !strings.EqualFold(was.With(now.Sum(), rename), text) ||
				was.Name() != now.Name() && !slices.Contains(s.Namesakes(was.Name()), now.Name())) {
				differ()
			}
			c.seal, c.line = p.name, now
			s.claims = append(s.claims, c)
		} else if m := oxumLine().FindStringSubmatch(text); m != nil && oxumLine().ReplaceAllString(old[n-1], "$1$3") == m[1]+m[3] {
			c.payload = path.Join(path.Dir(p.name), checksum.BagPayload)
			c.bytes, _ = strconv.ParseInt(m[2], 10, 64) // too many digits give a size that is false
			s.claims = append(s.claims, c)
		} else if c.isNew {
			differ()
		}
		return nil
	})
	if n++; n <= len(old) {
		differ()
	}
	return err
}

// holds reports whether the file of a claim is there, and whether the claim is true of it.
func (c *claim) holds(on shelf, sums map[string]checksum.Sums) (isThere, isTrue bool, err error) {
	if c.payload != "" {
		size, err := on.bytesUnder(c.payload)
		return true, size == c.bytes, err
	}
	has, isThere := sums[c.file]
	for a := range c.algorithms.All {
		isTrue = isTrue || bytes.Equal(has[a], c.line.Sum())
	}
	return isThere, isTrue, nil
}

// sumsFor finds the file of each claim on a shelf, and reads it.
func sumsFor(on shelf, claims []claim) (map[string]checksum.Sums, error) {
	wanted, rules := map[string]checksum.Set{}, map[string]lineRule{}
	for i := range claims {
		c := &claims[i]
		if c.seal == "" {
			continue
		}
		if rules[c.seal] == nil {
			rules[c.seal] = on.lines(c.seal)
		}
		if c.file, c.algorithms = rules[c.seal](c.line); c.file != "" {
			c.file = norm.NFC.String(c.file)
			wanted[c.file] |= c.algorithms
		}
	}
	if len(wanted) == 0 {
		return nil, nil
	}
	return on.sums(wanted)
}

// check reports each line that is false now, unless it is as it was and was false then.
func (s *seals) check() error {
	sums, err := sumsFor(s.after, s.claims)
	untrue := slices.DeleteFunc(s.claims, func(c claim) bool {
		isThere, isTrue, holdErr := c.holds(s.after, sums)
		err = cmp.Or(err, holdErr)
		return isTrue || !isThere && !c.isNew
	})
	if err == nil {
		sums, err = sumsFor(s.before, untrue)
	}
	for _, c := range untrue {
		_, wasTrue, holdErr := c.holds(s.before, sums)
		if err = cmp.Or(err, holdErr); err == nil && (wasTrue || c.isNew) {
			c.at.Message = fmt.Sprintf("the line is not true of %s", cmp.Or(c.file, c.payload, c.line.Name()))
			s.differ(c.at)
		}
	}
	return err
}

func sumsOf(src io.Reader, algorithms checksum.Set) (checksum.Sums, error) {
	var h checksum.Hasher
	h.Want(algorithms)
	_, err := io.Copy(&h, src)
	return h.Sums(), err
}

// listedArchive is an archive whose names are known.
type listedArchive struct {
	archive
	files paths.Listed
}

func (a listedArchive) lines(seal string) lineRule {
	return ruleOn(paths.Place{Dir: storage.Parent(rooted(seal)), Files: a.files}, seal, rooted(""))
}

func rooted(member string) string { return filepath.FromSlash(path.Clean("/" + member)) }

// ruleOn gives the paths from the first of some tops that holds the file.
func ruleOn(place paths.Place, seal string, tops ...string) lineRule {
	fileOf := place.Lines(path.Base(seal))
	return func(line checksum.Line) (string, checksum.Set) {
		file, algorithms, found := fileOf(line)
		for _, top := range tops {
			if rel, isInside := storage.Within(file, top); isInside && found {
				return rel, algorithms
			}
		}
		return "", algorithms
	}
}

func (a archive) sums(wanted map[string]checksum.Set) (map[string]checksum.Sums, error) {
	sums, links, asked := map[string]checksum.Sums{}, map[string]string{}, map[string]checksum.Set{}
	// A link may lead to a member that has gone by, so each step along a link takes another pass.
	for range mostLinks {
		targets := map[string]checksum.Set{}
		for m, err := range a() {
			name := norm.NFC.String(path.Clean("/" + m.name)[1:])
			if algorithms, isWanted := wanted[name]; isWanted && m.link != "" {
				links[name] = norm.NFC.String(path.Clean(m.link))
				targets[links[name]] |= algorithms
			} else if isWanted && err == nil && m.name != "" && !strings.HasSuffix(m.name, "/") {
				asked[name] |= algorithms
				sums[name], err = sumsOf(m.data, asked[name])
			}
			if err != nil {
				return nil, err
			}
		}
		if wanted = targets; len(wanted) == 0 {
			break
		}
	}
	for range mostLinks {
		for name, target := range links {
			if shared, found := sums[target]; found {
				sums[name] = shared
			}
		}
	}
	return sums, nil
}

// mostLinks bounds a chain of links, which may be a loop.
const mostLinks = 8

func (a archive) bytesUnder(dir string) (total int64, err error) {
	for m, err := range a() {
		if err == nil && strings.HasPrefix(path.Clean(m.name), dir+"/") {
			var size int64
			size, err = io.Copy(io.Discard, m.data)
			total += size
		}
		if err != nil {
			return 0, err
		}
	}
	return total, nil
}
