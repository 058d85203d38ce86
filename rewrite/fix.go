package rewrite

import (
	"errors"
	"fmt"
	"strings"

	"github.com/redate/redate/rewrite/internal/datetext"
)

// CheckFix reports why text is no sound value for an element with that local name.
func CheckFix(element, text string) error {
	if text == FixKeep {
		return nil
	}
	if strings.ContainsAny(text, "<>&") {
		return errors.New("a fix is text, and cannot hold <, > or &")
	}
	switch _, part := classify(element); {
	case part == monthPart && datetext.Context{}.Month(text).Outcome != datetext.Sure:
		return fmt.Errorf("%s is no month", quote(text))
	case part == dayPart && datetext.Day(text).Outcome != datetext.Sure:
		return fmt.Errorf("%s is no day", quote(text))
	}
	return nil
}
