// Package checksum reads and rewrites the lines of checksum files, in the form
// in which they were written, and computes their sums.
package checksum

import (
	"encoding/hex"
	"strings"
)

// Line is one line of a checksum file, with the places of its sum and its name.
type Line struct {
	tag       string // names the algorithm, or is empty
	text      string
	sum, name span
	escaped   bool // a leading backslash says that the name has escapes, as coreutils writes them
	nameFirst bool // it has the form "name hex"
}

type span struct{ from, to int }

const blanks = " \t\r\n\x00"

// ParseLine reads "MD5(name)= hex", "MD5 (name) = hex", "hex  name", "hex *name", "hex" and "name hex".
func ParseLine(text string) (Line, bool) {
	l := Line{text: text}
	end := len(strings.TrimRight(text, blanks))
	rest := strings.TrimLeft(strings.TrimPrefix(text[:end], "\ufeff"), blanks)
	rest, l.escaped = strings.CutPrefix(rest, `\`)
	start := end - len(rest)

	afterSum := strings.TrimLeftFunc(rest, isHex)
	name := strings.TrimLeft(afterSum, blanks)
	if l.setSum(span{start, end - len(afterSum)}, "") && (afterSum == "" || name != afterSum) {
		l.name = span{end - len(strings.TrimPrefix(name, "*")), end}
		return l, true
	}

	beforeSum := strings.TrimRightFunc(rest, isHex)
	head, sum := strings.TrimRight(beforeSum, blanks), span{start + len(beforeSum), end}
	tag, inside, hasTag := strings.Cut(head, "(")
	inside, hasEquals := strings.CutSuffix(inside, "=")
	inside, closed := strings.CutSuffix(strings.TrimSuffix(inside, " "), ")")
	if hasTag && hasEquals && closed {
		l.name.from = start + len(tag) + 1
		l.name.to = l.name.from + len(inside)
		return l, l.setSum(sum, strings.TrimSpace(tag))
	}
	l.name, l.nameFirst = span{start, start + len(head)}, true
	return l, head != beforeSum && l.setSum(sum, "")
}

func isHex(r rune) bool { return '0' <= r && r <= '9' || 'a' <= r|0x20 && r|0x20 <= 'f' }

// IsHexDigest reports whether so many hex digits can be a digest, of 128 to 512 bits. A CRC has too few to be told from a number.
func IsHexDigest(digits int) bool { return digits%2 == 0 && 32 <= digits && digits <= 128 }

// setSum reports whether the digits at a place are a digest.
func (l *Line) setSum(at span, tag string) (found bool) {
	l.sum, l.tag = at, tag
	return IsHexDigest(at.to - at.from)
}

// Algorithms returns those that the sum may be of, in a file whose name points to a [Family], or to none.
func (l Line) Algorithms(family Set, hasFamily bool) Set {
	ofSize := OfSize((l.sum.to - l.sum.from) / 2)
	if l.tag != "" {
		family, _ = Family(l.tag)
		return ofSize & family
	}
	if ofSize&family != 0 || hasFamily && family == 0 {
		return ofSize & family
	}
	return ofSize
}

var escapes = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\r`, "\r")

// Name returns the name of the file that the line is for. It may be empty.
func (l Line) Name() string {
	name := l.text[l.name.from:l.name.to]
	if l.escaped {
		return escapes.Replace(name)
	}
	return name
}

// NameAfterMode returns the name of a line that shasum may have written with -U or -0, whose sums redate
// does not compute. A letter for that mode then stands before the name. It returns "" for any other line.
func (l Line) NameAfterMode() string {
	if name := l.Name(); l.name.from == l.sum.to+1 && name != "" && (name[0] == 'U' || name[0] == '^') {
		return name[1:]
	}
	return ""
}

// Sum returns the sum that the line states.
func (l Line) Sum() []byte {
	sum, _ := hex.DecodeString(l.text[l.sum.from:l.sum.to]) // ParseLine has checked the digits
	return sum
}

// Rename is a change of a file's base name. The zero value changes nothing.
type Rename struct{ Old, New string }

// With returns the line's text with another sum of the same length, and another base name.
func (l Line) With(sum []byte, r Rename) string {
	digits := hex.EncodeToString(sum)
	if old := l.text[l.sum.from:l.sum.to]; old != strings.ToLower(old) {
		digits = strings.ToUpper(digits)
	}
	text := l.text[:l.sum.from] + digits + l.text[l.sum.to:]
	// Only the ends that differ are replaced, since the rest may be written with escapes.
	for r.Old != "" && r.New != "" && r.Old[0] == r.New[0] {
		r.Old, r.New = r.Old[1:], r.New[1:]
	}
	if l.name.from == l.name.to || !strings.HasSuffix(text[l.name.from:l.name.to], r.Old) {
		return text
	}
	return text[:l.name.to-len(r.Old)] + r.New + text[l.name.to:]
}
