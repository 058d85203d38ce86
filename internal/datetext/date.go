package datetext

import (
	"cmp"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/redate/redate/internal/datetext/fold"
)

// Date is a Gregorian date. A part that is not known is zero.
type Date struct{ Year, Month, Day int }

// String returns YYYY, YYYY-MM or YYYY-MM-DD.
func (d Date) String() string {
	digit := func(n int) byte { return '0' + byte(n%10) }
	text := [...]byte{
		digit(d.Year / 1000), digit(d.Year / 100), digit(d.Year / 10), digit(d.Year), '-',
		digit(d.Month / 10), digit(d.Month), '-', digit(d.Day / 10), digit(d.Day),
	}
	switch {
	case d.Month == 0:
		return string(text[:4])
	case d.Day == 0:
		return string(text[:7])
	}
	return string(text[:])
}

// Possible reports whether the calendar has a day with all the known parts.
func (d Date) Possible() bool {
	if d.Month > 12 || d.Day > 31 {
		return false
	}
	// Year zero is a leap year, as an unknown year may be.
	return d.Day <= 28 || d.Month == 0 || time.Date(d.Year, time.Month(d.Month), d.Day, 0, 0, 0, 0, time.UTC).Day() == d.Day
}

// Contradicts reports whether a part that both dates know differs.
func (d Date) Contradicts(other Date) bool {
	differ := func(a, b int) bool { return a != 0 && b != 0 && a != b }
	return differ(d.Year, other.Year) || differ(d.Month, other.Month) || differ(d.Day, other.Day)
}

// shared returns the parts that two dates have in common, from the year down.
func (d Date) shared(other Date) Date {
	switch {
	case d.Year != other.Year:
		return Date{}
	case d.Month != other.Month:
		return Date{Year: d.Year}
	case d.Day != other.Day:
		return Date{Year: d.Year, Month: d.Month}
	}
	return d
}

// before reports whether all of d lies before all of other.
func (d Date) before(other Date) bool {
	switch {
	case d.Year != other.Year:
		return d.Year < other.Year
	case d.Month != other.Month:
		return d.Month != 0 && d.Month < other.Month
	}
	return d.Day != 0 && d.Day < other.Day
}

// isJustBefore reports whether other starts on the day after d ends.
func (d Date) isJustBefore(other Date) bool {
	return d.lastDay().AddDate(0, 0, 1).Equal(other.firstDay())
}

func (d Date) firstDay() time.Time {
	return time.Date(d.Year, time.Month(max(d.Month, 1)), max(d.Day, 1), 0, 0, 0, 0, time.UTC)
}

func (d Date) lastDay() time.Time {
	if d.Day != 0 {
		return d.firstDay()
	}
	return time.Date(d.Year, time.Month(cmp.Or(d.Month, 12)+1), 0, 0, 0, 0, 0, time.UTC)
}

// Year reads four digits, which a letter may follow as in "2003a". It returns 0
// for any other text.
func Year(text string) int {
	if len(text) > longestValue {
		return 0
	}
	clean := fold.Clean(text)
	year, rest, _ := leadingNumber(clean)
	if len(clean)-len(rest) != 4 {
		return 0
	}
	switch {
	case rest == "", listed(yearMarks, rest):
		return year
	case len(rest) == 1 && 'a' <= rest[0] && rest[0] <= 'z' && (rest != "s" || year%10 != 0):
		return year
	}
	return 0
}

const yearMarks = " 年 \u1102\u1167\u11ab "

// BareYear returns the year in a text that has only its four digits, in any script, between spaces and marks, or else 0.
// hasOnlyEdges says that those marks are commas and dots.
func BareYear(text string) (year int, hasOnlyEdges bool) {
	isEdge := func(r rune) bool {
		return unicode.IsSpace(r) || fold.IsComma(r) || fold.IsDot(r) || unicode.Is(unicode.Cf, r)
	}
	digits := strings.TrimFunc(text, func(r rune) bool { return isEdge(r) || strings.ContainsRune("();:年년", r) })
	if utf8.RuneCountInString(digits) != 4 || strings.ContainsFunc(digits, func(r rune) bool { return !unicode.IsDigit(r) }) {
		return 0, false
	}
	return Year(digits), digits == strings.TrimFunc(text, isEdge)
}
