package datetext

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

var isoDate = sync.OnceValue(func() *regexp.Regexp {
	const clock = `(?:[T ]\d\d[\d:.,]*(?:[+-]\d\d)?|(?:[T ]\d\d[\d:.,]*)?(?:Z|[+-]\d\d:?\d\d))?`
	return regexp.MustCompile(`^(\d{4})(?:-(\d\d)(?:-(\d\d)` + clock + `)?|(\d\d)(\d\d)` + clock + `|(-?W\d\d(?:-?\d)?|-\d{3}))?$`)
})

var isoDuration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^P(?:T?\d+(?:[.,]\d+)?[YMWDHS])+$`)
})

// ISO reads an ISO 8601 date, with or without a time. A week, a day of the year
// and an interval are valid too, and give the zero Date, which contradicts none.
func ISO(text string) (d Date, valid bool) {
	text = strings.TrimSpace(text)
	if from, to, isInterval := strings.Cut(text, "/"); isInterval {
		return Date{}, isISOInterval(from, to)
	}
	return isoPoint(text)
}

// isISOInterval checks the two sides of a slash. One may be a duration, and the
// second may leave out the leading parts that it shares with the first.
func isISOInterval(from, to string) bool {
	_, fromValid := isoPoint(strings.TrimSpace(from))
	_, toValid := isoPoint(strings.TrimSpace(to))
	switch {
	case fromValid && toValid:
		return true
	case !fromValid:
		return toValid && isoDuration().MatchString(from)
	case isoDuration().MatchString(to):
		return true
	}
	if !strings.Contains(to, "T") && !strings.Contains(to, ":") {
		from, _, _ = strings.Cut(from, "T")
	}
	omitted := len(from) - len(to)
	if omitted <= len("YYYY") || !strings.ContainsRune("-T:", rune(from[omitted-1])) {
		return false
	}
	end := from[:omitted] + to
	_, valid := isoPoint(end)
	return valid && end >= from
}

func isoPoint(text string) (d Date, valid bool) {
	// The three plain forms are by far the commonest, and need no regexp.
	if layout := "2006-01-02"; len(text) == len("2006") || len(text) == len("2006-01") || len(text) == len(layout) {
		if t, err := time.Parse(layout[:len(text)], text); err == nil {
			d.Year = t.Year()
			if len(text) > len("2006") {
				d.Month = int(t.Month())
			}
			if len(text) == len(layout) {
				d.Day = t.Day()
			}
			return d, d.Year > 0
		}
	}
	m := isoDate().FindStringSubmatch(text)
	if m == nil || m[6] != "" {
		return Date{}, m != nil
	}
	month, day := m[2]+m[4], m[3]+m[5]
	d.Year, _ = strconv.Atoi(m[1])
	d.Month, _ = strconv.Atoi(month)
	d.Day, _ = strconv.Atoi(day)
	return d, d.Year > 0 && month != "00" && day != "00" && d.Possible()
}

// IsISO reports a text that is valid ISO 8601.
func IsISO(text string) bool {
	_, valid := ISO(text)
	return valid
}
