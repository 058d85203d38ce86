package datetext

import (
	"strings"
	"unicode"
)

// addressEnd returns where the URL or DOI that starts with w ends, or 0 if none does.
func addressEnd(text string, w word) int {
	rest := text[w.from:]
	if w.to == len(text) || text[w.to] != ':' && text[w.to] != '.' {
		return 0
	}
	for _, start := range [...]string{"http://", "https://", "ftp://", "www.", "doi:"} {
		if len(rest) > len(start) && strings.EqualFold(rest[:len(start)], start) {
			rest = strings.TrimPrefix(rest[len(start):], " ")
			if length := strings.IndexFunc(rest, unicode.IsSpace); length >= 0 {
				return len(text) - len(rest) + length
			}
			return len(text)
		}
	}
	return 0
}

// clockEnd returns where the time of day that starts with w ends, or 0 if none does.
//
//	clock = ["T"] hour ( (":" | "h") minute [":" second ["." fraction]] | "am" | "pm" ) {zone} [offset]
func clockEnd(text string, w word) int {
	if text[w.from:w.to] == "T" {
		w = nextWord(text, w.to)
	}
	if !w.isSmall() || w.number > 24 {
		return 0
	}
	end := twoDigitsAfter(text, w.to, ":h")
	if end == w.to {
		return meridiemEnd(text, w.to)
	}
	if seconds := twoDigitsAfter(text, end, ":"); seconds > end {
		end = seconds
		if fraction := nextWord(text, end); fraction.gap == dot && fraction.digits > 0 {
			end = fraction.to
		}
	}
	for {
		next := nextWord(text, end)
		if next.gap&^space != 0 || senseOf(text[next.from:next.to])&zone == 0 {
			return offsetEnd(text, end)
		}
		end = next.to
	}
}

// twoDigitsAfter passes over one of the separators and exactly two digits, if they stand at an offset.
func twoDigitsAfter(text string, at int, separators string) int {
	if at == len(text) || strings.IndexByte(separators, text[at]) < 0 {
		return at
	}
	if w := numberAt(text, at+1, 0); w.digits == 2 {
		return w.to
	}
	return at
}

func meridiemEnd(text string, at int) int {
	rest := strings.TrimPrefix(text[at:], " ")
	for _, mark := range [...]string{"am", "pm", "a.m", "p.m"} {
		if len(rest) >= len(mark) && rest[0]|0x20 == mark[0] && strings.EqualFold(rest[:len(mark)], mark) && lettersIn(rest[len(mark):]) == 0 {
			return len(text) - len(rest) + len(mark)
		}
	}
	return 0
}

// offsetEnd passes over "+02", "-05:00" or " +0100", if it stands at an offset.
func offsetEnd(text string, at int) int {
	w := nextWord(text, at)
	sign := text[at:w.from]
	switch {
	case sign != "+" && sign != "-" && sign != " +" && sign != " -":
	case w.digits == 4 && w.number <= 1400:
		return w.to
	case w.isSmall() && w.number <= 24:
		// A hyphen and a bare number may start the second date of a span.
		if end := twoDigitsAfter(text, w.to, ":"); end > w.to || end == len(text) || strings.HasSuffix(sign, "+") {
			return end
		}
	}
	return at
}
