package verify

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"github.com/redate/redate/internal/fixity/checksum"
)

func isSeal(name string) bool {
	return checksum.IsListName(path.Base(name)) || checksum.IsBagInfo(path.Base(name))
}

// shelf is a tree or an archive, in which a seal names files.
type shelf interface {
	// sums leaves out the files that are not there.
	sums(wanted map[string]checksum.Set) (map[string]checksum.Sums, error)
	bytesUnder(dir string) (int64, error)
}

// seals gathers the lines of checksum files, and then holds them against the files that they name.
type seals struct {
	*comparison
	before, after shelf
	claims        []claim
}

// claim is a line of a seal.
type claim struct {
	at         Difference
	names      []string // the paths that it may stand for
	algorithms checksum.Set
	sum        []byte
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
			c.names, c.sum, c.algorithms = pathsOf(p.name, now.Name()), now.Sum(), now.Algorithms(checksum.Family(path.Base(p.name)))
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

var unescapes = strings.NewReplacer(`\`, "/", "%0A", "\n", "%0a", "\n", "%0D", "\r", "%0d", "\r", "%25", "%")

// pathsOf returns the files that a name in a checksum file may stand for, the likeliest first.
func pathsOf(seal, name string) (paths []string) {
	dir, beside := path.Dir(seal), strings.TrimSuffix(seal, ".txt")
	beside = strings.TrimSuffix(beside, path.Ext(beside))
	if name == "" || name == "-" {
		return []string{beside}
	}
	for _, name := range []string{name, unescapes.Replace(name)} {
		_, below, _ := strings.Cut(path.Clean(name), "/") // the list was made from the directory above
		paths = append(paths, path.Join(dir, name), path.Join(dir, below))
		if path.IsAbs(name) || path.Base(name) == path.Base(beside) {
			paths = append(paths, path.Join(dir, path.Base(name)))
		}
	}
	return paths
}

// holds reports whether the file of a claim is there, and whether the claim is true of it.
func (c *claim) holds(on shelf, sums map[string]checksum.Sums) (isThere, isTrue bool, err error) {
	if c.payload != "" {
		size, err := on.bytesUnder(c.payload)
		return true, size == c.bytes, err
	}
	for _, name := range c.names {
		if has, found := sums[norm.NFC.String(name)]; found {
			for a := range c.algorithms.All {
				isTrue = isTrue || bytes.Equal(has[a], c.sum)
			}
			return true, isTrue, nil
		}
	}
	return false, false, nil
}

func sumsFor(on shelf, claims []claim) (map[string]checksum.Sums, error) {
	wanted := map[string]checksum.Set{}
	for _, c := range claims {
		for _, name := range c.names {
			wanted[norm.NFC.String(name)] |= c.algorithms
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
			c.at.Message = fmt.Sprintf("the line is not true of %s", append(c.names, c.payload)[0])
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

func (a archive) sums(wanted map[string]checksum.Set) (map[string]checksum.Sums, error) {
	sums, links, asked := map[string]checksum.Sums{}, map[string]string{}, map[string]checksum.Set{}
	// A link may lead to a member that has gone by, so each step along a link takes another pass.
	for range mostLinks {
		targets := map[string]checksum.Set{}
		for m, err := range a() {
			name := norm.NFC.String(path.Clean(m.name))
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
