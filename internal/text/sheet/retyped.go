package sheet

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/encoding/charmap"
)

// A spreadsheet takes a cell for a number or a date if it can, and saves it in
// its own spelling. The functions here recognize what that does to a text.

// DateAdvice says how to keep a spreadsheet from turning a cell into a date.
const DateAdvice = "format the column as text, or type an apostrophe first, and enter it again"

// AsNumber returns a number as a spreadsheet saves it: 08, +8, 8. and 8,00 are
// all 8. Any other text comes back as it is.
func AsNumber(text string) string {
	whole, fraction := strings.TrimPrefix(text, "+"), ""
	if mark := strings.IndexAny(whole, ".,"); mark >= 0 {
		whole, fraction = whole[:mark], whole[mark+1:]
	}
	if !isDigits(whole) || strings.Trim(fraction, "0") != "" {
		return text
	}
	return strings.TrimLeft(whole[:len(whole)-1], "0") + whole[len(whole)-1:]
}

// BecameNumber reports whether cell is a spreadsheet's spelling of the number in
// text, as 3.5 is of 3.50, and -5 of an accountant's (5).
func BecameNumber(text, cell string) bool {
	read := func(s string) (float64, error) {
		s = strings.Replace(strings.TrimSuffix(s, ")"), "(", "-", 1)
		return strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	}
	before, textErr := read(text)
	after, cellErr := read(cell)
	return textErr == nil && cellErr == nil && before == after
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// Misdecoded returns a text as a spreadsheet shows it that has taken UTF-8 for Windows-1252.
func Misdecoded(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return text
	}
	shown, _ := charmap.Windows1252.NewDecoder().String(text) // it maps every byte
	return shown
}

// LooksLikeDate reports whether a cell is spelled as spreadsheets save dates:
// 1/2/2026, 02.01.26, 2-Jan, Jul-22, any date with a time, or a serial number.
// YYYY-MM-DD alone does not count, since people write that too.
func LooksLikeDate(cell string) bool {
	if len(cell) < len("2-Jan") || !strings.ContainsAny(cell, "0123456789") {
		return false
	}
	if _, isSerial := serialDate(cell); isSerial {
		return true
	}
	date, clock, _ := strings.Cut(cell, " ")
	hasTime := strings.Contains(clock, ":") && isDigits(clock[:1])
	if hasTime {
		cell = date
	}
	switch shapeOf(cell) {
	case "9/9/9", "9/9/Y", "Y/9/9", "9.9.9", "9.9.Y", "Y.9.9", "9-9-9", "9-9-Y",
		"9-a", "9.a", "9. a", "9/a", "9-a.", "a-9", "a.-9", "a/9", "9-a-9", "9-a-Y", "9a9a", "Ya9a9a":
		return true
	case "Y-9-9":
		return hasTime
	}
	return false
}

// IsISODate reports whether a cell is a day of the calendar, written YYYY-MM-DD.
func IsISODate(cell string) bool {
	_, err := time.Parse(time.DateOnly, cell)
	return err == nil
}

// shapeOf writes Y for a run of four digits, 9 for a run of one or two, and a
// for a word as short as a month's abbreviation. Anything else stays.
func shapeOf(cell string) string {
	var shape strings.Builder
	for _, run := range runsOf(cell) {
		letters := []rune(run)
		switch {
		case isDigits(run) && len(run) == 4:
			shape.WriteByte('Y')
		case isDigits(run) && len(run) <= 2:
			shape.WriteByte('9')
		case unicode.IsLetter(letters[0]) && (len(letters) == 3 || len(letters) == 4 || unicode.Is(unicode.Han, letters[0])):
			shape.WriteByte('a')
		default:
			shape.WriteString(run)
		}
	}
	return shape.String()
}

// runsOf splits a text into runs of digits, of letters, and of other characters.
func runsOf(text string) (runs []string) {
	start, wasDigit, wasLetter := 0, false, false
	for i, r := range text {
		isDigit, isLetter := unicode.IsDigit(r), unicode.IsLetter(r)
		if i > 0 && (isDigit != wasDigit || isLetter != wasLetter) {
			runs, start = append(runs, text[start:i]), i
		}
		wasDigit, wasLetter = isDigit, isLetter
	}
	if text != "" {
		runs = append(runs, text[start:])
	}
	return runs
}

// serialDate reads a count of days as spreadsheets store it, for the years 1927 to 2100.
func serialDate(cell string) (date time.Time, isSerial bool) {
	days, err := strconv.Atoi(AsNumber(cell))
	if err != nil || days < 10_000 || days > 73_415 {
		return time.Time{}, false
	}
	return time.Date(1899, time.December, 30+days, 0, 0, 0, 0, time.UTC), true
}

// BecameDate reports whether cell is a date that a spreadsheet may have made of
// text: it is spelled like one, and it has every number and month that text has.
func BecameDate(text, cell string) bool {
	inWords := IsISODate(text) && strings.ContainsFunc(cell, unicode.IsLetter) // as a long date format spells it
	if text == cell || !LooksLikeDate(cell) && !IsISODate(cell) && !inWords {
		return false
	}
	if date, isSerial := serialDate(cell); isSerial {
		cell = date.Format(time.DateOnly)
	}
	wanted, present := dateNumbers(text), dateNumbers(cell)
	for _, number := range wanted {
		i := slices.Index(present, number)
		if i < 0 {
			return false
		}
		present = slices.Delete(present, i, i+1)
	}
	return len(wanted) >= 2
}

// dateNumbers returns the last two digits of each number, and the number of each English month.
func dateNumbers(text string) (numbers []int) {
	for _, run := range runsOf(text) {
		if number, err := strconv.Atoi(run); err == nil {
			numbers = append(numbers, number%100)
		} else if month, err := time.Parse("Jan", run[:min(3, len(run))]); err == nil {
			numbers = append(numbers, int(month.Month()))
		}
	}
	return numbers
}
