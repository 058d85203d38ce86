package tokens

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

// charset is the encoding of the bytes in the buffer; the zero value is UTF-8.
// Every accepted encoding but UTF-16 spells markup in ASCII, so documents are
// scanned as they are and only the text of tokens is ever decoded.
type charset struct {
	encoding encoding.Encoding
	decoder  *encoding.Decoder
	isLead   func(byte) bool // set where a character's second byte can look like ASCII
	fixed    bool            // known from the first bytes, whatever the declaration says
}

func hasPrefix(b []byte, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return bytes.HasPrefix(b, []byte(prefix)) })
}

// utf16Order returns the byte order of a document that begins as UTF-16 does, or nil.
func utf16Order(head []byte) binary.ByteOrder {
	switch {
	case hasPrefix(head, "\xff\xfe", "<\x00", "\n\x00", "\r\x00", " \x00", "\t\x00"):
		return binary.LittleEndian
	case hasPrefix(head, "\xfe\xff", "\x00<", "\x00\n", "\x00\r", "\x00 ", "\x00\t"):
		return binary.BigEndian
	}
	return nil
}

func isUTF32(head []byte) bool {
	first := head[:min(len(head), 4)]
	return hasPrefix(first, "\xff\xfe\x00\x00", "\x00\x00\xfe\xff") || len(bytes.Trim(first, "<\n\r\t ")) == 3 && bytes.Count(first, []byte{0}) == 3
}

// IsWide reports whether a document begins as UTF-16 or UTF-32 does, and so may hold zero bytes.
func IsWide(head []byte) bool {
	opensWithTag := hasPrefix(bytes.TrimLeft(head, "\x00 \t\r\n"), "<", "\xff\xfe", "\xfe\xff")
	return opensWithTag && utf16Order(head) != nil || isUTF32(head)
}

// EncodingOf returns the encoding of the document that begins with head, and the length of its byte order mark.
func EncodingOf(head []byte) (enc encoding.Encoding, markLen int) {
	switch order := utf16Order(head); {
	case order != nil && hasPrefix(head, "\xff\xfe", "\xfe\xff"):
		markLen = 2
		fallthrough
	case order != nil:
		return unicode.UTF16(unicode.Endianness(order == binary.LittleEndian), unicode.IgnoreBOM), markLen
	case hasPrefix(head, "\xef\xbb\xbf"):
		return encoding.Nop, 3
	case hasPrefix(head, "<?xml"):
		declaration, _, _ := bytes.Cut(head, []byte("?>"))
		if cs, _ := charsetNamed(declaredLabel(declaration)); cs.encoding != nil {
			return cs.encoding, 0
		}
	}
	return encoding.Nop, 0
}

// sniff reads the start of the input and recognizes the encodings that show there.
func (w *window) sniff() (charset, error) {
	w.started = true
	if err := w.read(4); err != nil {
		return charset{}, err
	}
	starts := func(prefixes ...string) bool { return hasPrefix(w.buf, prefixes...) }
	switch order := utf16Order(w.buf); {
	case isUTF32(w.buf):
		return charset{}, errorAt(Place{1, 1}, "the encoding UTF-32 is not supported")
	case starts("\x4c\x6f\xa7\x94"):
		return charset{}, errorAt(Place{1, 1}, "the encoding EBCDIC is not supported")
	case order != nil:
		w.transcode(order)
	case !starts("\xef\xbb\xbf"):
		return charset{}, nil
	}
	return charset{fixed: true}, nil
}

// declareEncoding follows an XML declaration. Each document in a stream may have its own.
func (s *Scanner) declareEncoding(declaration []byte) error {
	if s.charset.fixed {
		return nil
	}
	label := declaredLabel(declaration)
	cs, ok := charsetNamed(label)
	if !ok {
		return s.errorHere("the encoding %s is not supported", strconv.Quote(label))
	}
	s.charset = cs
	return nil
}

func declaredLabel(declaration []byte) string {
	label := "utf-8"
	for i := len("<?xml"); i >= 0; {
		var name, value []byte
		name, value, i = nextAttr(declaration, i)
		if string(name) == "encoding" && len(value) > 0 {
			label = string(value)
		}
	}
	return label
}

func charsetNamed(label string) (charset, bool) {
	label = strings.ToLower(strings.TrimSpace(label))
	switch label {
	case "utf-8", "utf8", "utf-16", "utf-16le", "utf-16be", "unicode":
		// A declaration that could be read byte by byte is not in UTF-16.
		return charset{}, true
	}
	enc := encodingNamed(label)
	switch enc {
	case nil, encoding.Replacement, japanese.ISO2022JP, simplifiedchinese.HZGB2312:
		return charset{}, false // in the last two, "<" can be half a character
	case japanese.ShiftJIS:
		return charset{encoding: enc, decoder: enc.NewDecoder(), isLead: func(c byte) bool { return c > 0x80 && c < 0xa0 || c >= 0xe0 && c <= 0xfc }}, true
	case simplifiedchinese.GBK, simplifiedchinese.GB18030, traditionalchinese.Big5, korean.EUCKR:
		return charset{encoding: enc, decoder: enc.NewDecoder(), isLead: func(c byte) bool { return c > 0x80 && c < 0xff }}, true
	}
	return charset{encoding: enc, decoder: enc.NewDecoder()}, true
}

// labelAliases are common labels that neither registry lists.
var labelAliases = map[string]string{
	"latin-1": "latin1", "latin-2": "latin2", "latin-9": "l9", "cp932": "shift_jis", "cp936": "gbk",
	"cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874", "eucjp": "euc-jp", "euckr": "euc-kr",
}

func encodingNamed(label string) encoding.Encoding {
	for _, name := range []string{label, strings.ReplaceAll(label, "_", "-"), labelAliases[label]} {
		if enc, err := htmlindex.Get(name); err == nil {
			return enc
		}
		if enc, err := ianaindex.IANA.Encoding(name); err == nil && enc != nil {
			return enc
		}
	}
	return nil
}

// decodeRune returns the first character of b and its length. An invalid byte is U+FFFD.
func (cs *charset) decodeRune(b []byte) (rune, int) {
	if cs.decoder == nil || b[0] < utf8.RuneSelf {
		return utf8.DecodeRune(b)
	}
	text := make([]byte, 4*utf8.UTFMax)
	for n := 1; n <= min(len(b), 4); n++ {
		if wrote, read, _ := cs.decoder.Transform(text, b[:n], false); wrote > 0 {
			if r, _ := utf8.DecodeRune(text); r != utf8.RuneError {
				return r, read
			}
			break
		}
	}
	return utf8.RuneError, 1
}

// find returns the index of closer in b, which starts at a character. When it
// is not found, the index is where the search can resume once b is longer.
func (cs *charset) find(b []byte, closer string) (int, bool) {
	if cs.isLead == nil || closer != cdataClose {
		if i := bytes.Index(b, []byte(closer)); i >= 0 {
			return i, true
		}
		return max(0, len(b)-len(closer)+1), false
	}
	i := 0
	for ; i+len(closer) <= len(b); i++ {
		if cs.isLead(b[i]) && b[i+1] >= 0x40 {
			i++
		} else if string(b[i:i+len(closer)]) == closer {
			return i, true
		}
	}
	return i, false
}
