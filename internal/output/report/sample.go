package report

import (
	"strings"

	"github.com/redate/redate/internal/text/escape"
)

const (
	maxSample = 100
	maxField  = 1024 // bytes of one name, value or message
)

// sample counts things, and keeps the first of them.
type sample[T comparable] struct {
	Count int64 `json:"count"`
	First []T   `json:"first"`
}

func (s *sample[T]) add(item T) { s.merge(sample[T]{1, []T{item}}) }

func (s *sample[T]) merge(other sample[T]) {
	s.Count += other.Count
	room := max(maxSample-len(s.First), 0)
	s.First = append(s.First, other.First[:min(room, len(other.First))]...)
}

// Unnamed returns how many were only counted.
func (s sample[T]) Unnamed() int64 { return s.Count - int64(len(s.First)) }

// saved has an empty list in JSON, and not null.
func (s sample[T]) saved() sample[T] { return sample[T]{s.Count, append([]T{}, s.First...)} }

// Unread is a document or a file that could not be read or written.
type Unread struct {
	Path   string `json:"path"`
	Member string `json:"member"`
	Line   int64  `json:"line"` // 0 if the cause has no place
	Column int64  `json:"column"`
	Cause  string `json:"cause"`
}

// Place is written as in the listing of check.
func (u Unread) Place() string {
	return place{escape.Where(u.Path, u.Member), u.Line, u.Column, ""}.String()
}

func (u Unread) shortened() Unread {
	return Unread{keepEnd(u.Path), keepEnd(u.Member), u.Line, u.Column, keepStart(u.Cause)}
}

// keepEnd shortens a long name to its end, which says the most.
func keepEnd(name string) string {
	if len(name) <= maxField {
		return name
	}
	return "…" + strings.ToValidUTF8(name[len(name)-maxField:], "")
}

// keepStart shortens a long value or message.
func keepStart(text string) string {
	if len(text) <= maxField {
		return text
	}
	return strings.ToValidUTF8(text[:maxField], "") + "…"
}
