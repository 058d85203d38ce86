package find

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"html"
	"io"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// Claims is what a seal says in a form that redate does not update: METS, OCFL, CSV, hashdeep, SFV or the
// output of cksum. No form is parsed. It vouches for a file if it has both a path of the file and its digest.
type Claims struct {
	Algorithms checksum.Set // that its digests may be of
	Files      []uint64     // as [Keys] gives them
	Words      []uint64     // the [Word] of all that looks like a file's name, whether there is such a file or not
	Digests    []uint64     // sorted hashes
}

// IsSeal reports whether there is a digest.
func (c *Claims) IsSeal() bool { return len(c.Digests) > 0 }

// Keys returns those under which claims may have a file. The second is for a.md5 beside a.xml.
func Keys(file string) []uint64 {
	return []uint64{paths.Key(file), paths.Key(container.Stem(file) + ".*")}
}

// States reports whether one of the digests is among a file's sums.
func (c *Claims) States(file string, sums checksum.Sums) bool {
	for a := range c.Algorithms.All {
		if _, found := slices.BinarySearch(c.Digests, digestKey(sums[a], file)); found {
			return true
		}
	}
	return false
}

// digestKey ties a CRC to the file of its line, since it is too short to tell one file from another.
func digestKey(sum []byte, file string) uint64 {
	if len(sum) == crcSize {
		return xxh3.HashSeed(sum, paths.Key(file))
	}
	return xxh3.Hash(sum)
}

const crcSize = 4

// separators may stand before and after a path in running text, and also inside one.
const separators = " ,;|':=*()[]{}#?"

// Word stands for the last word of a file's name. All claims have that of a name without a dot.
func Word(name string) uint64 {
	if name = name[strings.LastIndexAny(name, separators+`/\`)+1:]; !strings.Contains(name, ".") {
		return 0
	}
	return paths.Key(name)
}

// Reader gathers the claims of one seal from its lines.
type Reader struct {
	place paths.Place
	base  string
	kind  Kind

	claims   Claims
	encoding encoding.Encoding // that an XML declaration names, or nil
	backlog  []string          // the last lines, while no digest has come
	waiting  int               // their bytes
	read     int               // of all lines
	start    string            // the first lines, while they may be no more than a digest
	groups   []byte            // the last words, while they are all hex
}

// longestBare is the size of a file that has only a digest of 512 bits, in base64 with line ends.
const longestBare = 88 + 2*len("\r\n")

// NewReader returns one for the seal with a base name.
func NewReader(place paths.Place, base string) *Reader {
	return &Reader{place: place, base: base, kind: KindOf(base)}
}

// Add takes a line. Paths are sought only from a little before the first digest on, so a file without any is quickly read.
func (r *Reader) Add(text string) {
	if r.read == 0 && strings.HasPrefix(text, "<?xml") {
		if m := declaration().FindStringSubmatch(text); m != nil {
			r.encoding, _ = htmlindex.Get(m[1])
		}
	}
	r.addDigests(strings.ReplaceAll(text, `\/`, "/")) // JSON may escape a slash of base64
	r.addCRC(strings.TrimRight(text, " \r\n"))
	if r.kind == List {
		r.addGroups(text)
	}
	if r.read+len(text) <= longestBare {
		r.start += text
	}
	r.backlog, r.waiting, r.read = append(r.backlog, text), r.waiting+len(text), r.read+len(text)
	for len(r.backlog) > 0 && (r.claims.IsSeal() || r.waiting-len(r.backlog[0]) > headSize) {
		if r.claims.IsSeal() {
			r.addPaths(r.backlog[0])
		}
		r.backlog, r.waiting = r.backlog[1:], r.waiting-len(r.backlog[0])
	}
}

// Claims ends the reading.
func (r *Reader) Claims() Claims {
	own := paths.Namesake(r.base)
	if own != "" && len(r.start) == r.read { // a sidecar may be the digest alone, in binary or in lines of base64
		decoded, _ := base64.StdEncoding.DecodeString(r.start) // any other text gives no file's digest
		r.addSized([]byte(r.start))
		r.addSized(decoded)
	}
	c := r.claims
	if !c.IsSeal() {
		return Claims{}
	}
	if own != "" {
		file := storage.Under(r.place.Dir, own)
		c.Files, c.Words = append(c.Files, paths.Key(file), paths.Key(file+".*")), append(c.Words, Word(own), Word(own+".xml"))
	}
	c.Words = append(c.Words, Word(""))
	for _, set := range []*[]uint64{&c.Files, &c.Words, &c.Digests} {
		slices.Sort(*set)
		*set = slices.Clone(slices.Compact(*set))
	}
	return c
}

// addDigests finds the runs of hex and of base64. It looks at few bytes of ordinary text.
func (r *Reader) addDigests(text string) {
	const shortest = 22 // 128 bits in base64
	inRun := func(c byte) bool { return paths.IsAlphanumeric(c) || c == '+' || c == '/' }
	for at := shortest - 1; at < len(text); at += shortest {
		from := at + 1
		for from > 0 && inRun(text[from-1]) {
			from--
		}
		for at < len(text) && inRun(text[at]) {
			at++
		}
		if at-from < shortest {
			continue
		}
		for piece := range strings.FieldsFuncSeq(text[from:at], func(c rune) bool { return c == '+' || c == '/' }) {
			piece = strings.TrimPrefix(piece, "0x")
			if sum, err := hex.DecodeString(piece); err == nil && checksum.IsHexDigest(len(piece)) {
				r.addDigest(sum, "")
			}
		}
		padded := len(text) - len(strings.TrimLeft(text[at:], "="))
		if sum, err := base64.StdEncoding.DecodeString(text[from:padded]); err == nil && checksum.OfSize(len(sum)) != 0 && (padded > at || strings.HasSuffix(text[:from], "384-")) {
			r.addDigest(sum, "")
		}
	}
}

// addGroups finds hex that spaces, colons or line ends part, as gpg and certutil write it.
func (r *Reader) addGroups(text string) {
	const longest = 64 // 512 bits
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return c <= ' ' || c == ':' || c == '\ufeff' }) {
		if group, err := hex.DecodeString(word); err != nil {
			r.groups = r.groups[:0]
		} else if len(r.groups) < longest {
			r.groups = append(r.groups, group...)
			r.addSized(r.groups)
		}
	}
}

// addSized takes bytes that are as many as those of some algorithm's digest.
func (r *Reader) addSized(sum []byte) {
	if len(sum) > crcSize && checksum.OfSize(len(sum)) != 0 {
		r.addDigest(sum, "")
	}
}

func (r *Reader) addDigest(sum []byte, file string) {
	r.claims.Algorithms, r.claims.Digests = r.claims.Algorithms|checksum.OfSize(len(sum)), append(r.claims.Digests, digestKey(sum, file))
}

var (
	cksumLine   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(\d{1,10}) \d+ (.+)$`) })
	declaration = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`) })
	urlInText   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)\b[a-z][a-z0-9+.-]+://[^\s,;|']*`) })
)

// addCRC takes a line of cksum or of SFV. Spaces part their columns, which a table's never are.
func (r *Reader) addCRC(text string) {
	if codec.HasExt(r.base, ".sfv") { // it is no table, so it may have tabs and quotes
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\t", " "), `"`, "")
	}
	add := func(sum []byte, name string) {
		if name = strings.TrimSpace(strings.TrimPrefix(name, "\ufeff")); !strings.ContainsAny(name, "\t<>\"") && Word(name) != 0 {
			if file, found := r.place.File(name); found || !strings.Contains(name, ",") {
				r.addDigest(sum, file)
			}
		}
	}
	if at := len(text) - 2*crcSize; at > 1 && text[at-1] == ' ' {
		if sum, err := hex.DecodeString(text[at:]); err == nil {
			add(sum, text[:at])
		}
	}
	if text != "" && '0' <= text[0] && text[0] <= '9' {
		if m := cksumLine().FindStringSubmatch(text); m != nil {
			crc, _ := strconv.ParseUint(m[1], 10, 32) // too many digits give a CRC that is false
			add(binary.BigEndian.AppendUint32(nil, uint32(crc)), m[2])
		}
	}
}

// addPaths reads each stretch between quotes, tags and tabs, as it is and without the escapes of XML, JSON, CSV and mtree.
func (r *Reader) addPaths(text string) {
	r.addFields(text)
	if r.encoding != nil { // a declaration may be false, so the text counts both ways
		if decoded, _ := r.encoding.NewDecoder().String(text); decoded != text {
			r.addFields(decoded)
		}
	}
	if escaped := innerQuotes.Replace(text); escaped != text {
		r.addFields(escaped)
	}
}

var innerQuotes = strings.NewReplacer(`""`, "&quot;", `\"`, "&quot;")

func (r *Reader) addFields(text string) {
	for field := range strings.FieldsFuncSeq(text, func(c rune) bool { return c < ' ' || c == '"' || c == '<' || c == '>' || c == '\ufeff' }) {
		r.addField(field)
		plain := html.UnescapeString(field)
		if strings.Contains(field, `\`) && json.Unmarshal([]byte(`"`+field+`"`), &plain) != nil {
			octal, _ := strconv.Unquote(`"` + field + `"`) // a path from Windows is neither
			plain = cmp.Or(octal, plain)
		}
		if plain != field {
			r.addField(plain)
		}
	}
}

// addField finds for each word the longest path that ends with it.
func (r *Reader) addField(text string) {
	if strings.Contains(text, "://") {
		if _, isLocal := paths.Local(text); !isLocal { // a URL that stands alone may have separators in it
			r.addURL(text)
		}
		text = urlInText().ReplaceAllStringFunc(text, func(address string) string {
			if path, isLocal := paths.Local(address); isLocal {
				return path
			}
			r.addURL(address)
			return ""
		})
	}
	for from := 0; from < len(text); {
		length := strings.IndexAny(text[from:], separators)
		if length < 0 {
			length = len(text) - from
		}
		word := strings.TrimRight(text[from:from+length], ".")
		if name := word; word != "" {
			if Word(word) != 0 { // only a name with an extension is worth the search for where it begins
				name = text[max(0, from-longestPath) : from+len(word)]
			}
			file, found := r.place.Longest(name, separators+`/\`)
			r.addFile(word, file, found)
		}
		from += length + 1
	}
}

// addURL takes one with a host.
func (r *Reader) addURL(address string) {
	if end := strings.IndexAny(address, "?#"); end >= 0 {
		address = address[:end]
	}
	if file, found := r.place.File(address); found || strings.HasPrefix(address, "file:") {
		r.addFile(address, file, found)
	}
}

func (r *Reader) addFile(name, file string, found bool) {
	if found {
		name, r.claims.Files = file, append(r.claims.Files, paths.Key(file))
	} else if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	if word := Word(name); word != 0 {
		r.claims.Words = append(r.claims.Words, word)
	}
}

var errEnough = errors.New("the rest of the file does not matter")

// Read gathers the claims of a candidate from its stored bytes. One that is corrupt or binary has none.
// With onlyFirst it stops at the first digest, which tells whether the candidate is a seal.
func (r *Reader) Read(src io.Reader, onlyFirst bool) (_ Claims, err error) {
	if _, compression := codec.SplitName(r.base); compression != codec.Plain {
		plain, err := container.Decompress(src, r.base)
		if err != nil {
			return Claims{}, withoutFormatError(err)
		}
		defer plain.Close()
		src = plain
	}
	if r.kind == XML {
		var head bytes.Buffer
		if isSeal, _ := hasSealRoot(io.TeeReader(src, &head)); !isSeal { // a document that cannot be read fails on its own
			return Claims{}, nil
		}
		src = io.MultiReader(&head, src)
	}
	_, err = checksum.EachLine(src, nil, func(text string) error {
		r.Add(text)
		isSeal := r.claims.IsSeal()
		if isSeal && onlyFirst || !isSeal && (r.kind == Table && r.read >= headSize || r.read > longestBare && strings.HasSuffix(text, "\x00")) {
			return errEnough
		}
		return nil
	})
	return r.Claims(), withoutFormatError(err)
}

func withoutFormatError(err error) error {
	if _, isFormat := errors.AsType[codec.Error](err); isFormat || err == errEnough {
		return nil
	}
	return err
}
