package report

import (
	"errors"
	"time"
)

// ParseSince reads an age such as "20h", a time in now's zone, or a time in RFC 3339.
func ParseSince(text string, now time.Time) (time.Time, error) {
	if age, err := time.ParseDuration(text); err == nil && age > 0 {
		return now.Add(-age), nil
	}
	for _, layout := range []string{time.RFC3339, time.DateOnly, time.DateTime, "2006-01-02 15:04", "2006-01-02T15:04:05", "2006-01-02T15:04"} {
		if when, err := time.ParseInLocation(layout, text, now.Location()); err == nil {
			return when, nil
		}
	}
	return time.Time{}, errors.New(`it must be an age such as 20h or 90m, or a time such as 2027-01-31 or "2027-01-31 22:00"`)
}
