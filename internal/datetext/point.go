package datetext

import "strings"

// layout is an order of fields: y for a year, m for a month or a season, d for a day.
type layout string

// layouts are indexed by their length. Those without a year, and "yd" and "dy",
// occur only at one end of a span.
var layouts = [...][]layout{
	1: {"y", "m", "d"},
	2: {"ym", "my", "md", "dm", "yd", "dy"},
	3: {"ymd", "dmy", "mdy", "ydm"},
}

func (l layout) has(role byte) bool { return strings.IndexByte(string(l), role) >= 0 }

// isWhole reports whether the layout makes a date by itself.
func (l layout) isWhole() bool { return l.has('y') && (l.has('m') || !l.has('d')) }

// point is one date, or one end of a span, as its fields give it under one layout.
type point struct {
	Date
	layout    layout
	separator marks   // what stands between its first two fields
	numeric   bool    // its month is a plain number
	problem   Problem // a placeholder, or a month that languages dispute
}

// match reads fields under a layout of as many.
func (r Reader) match(fields []field, l layout) (p point, fits bool) {
	p.layout = l
	if fields[0].marked && strings.HasPrefix(string(l), "yd") {
		return p, false // the month follows 年
	}
	for i, f := range fields {
		switch role := l[i]; {
		case i > 0 && f.gap&joinMarks != 0:
			return p, false
		case role == 'y' && f.kind == yearField:
			p.Year = f.number
		case role == 'd' && f.mayBeDay():
			if i == 2 && f.gap&otherMark != 0 && fields[1].gap != f.gap {
				return p, false // the issue in "2020 May (12)"
			}
			p.Day = f.number
		case role == 'm' && f.kind == seasonField && !l.has('d'):
			continue
		case role == 'm' && (f.kind == monthField || f.kind == romanField && l.has('d') && l != "mdy"):
			p.Month = f.number
		case role == 'm' && f.kind == numberField:
			p.Month, p.numeric = f.number, l[0] != 'y' || !fields[0].marked
		default:
			return p, false
		}
		if f.number == 0 && f.kind == monthField {
			p.problem = ProblemAmbiguous
		} else if f.number == 0 {
			p.problem = ProblemPlaceholder
		}
	}
	if len(fields) == 1 {
		return p, true
	}
	p.separator = fields[1].gap &^ space
	return p, !p.numeric || r.fitsNumbers(p, fields[len(fields)-1].gap&^space)
}

// fitsNumbers reports whether a point with a plain number for its month is
// written as dates are. Other numbers stand beside years too.
func (r Reader) fitsNumbers(p point, lastSeparator marks) bool {
	switch p.layout {
	case "ydm":
		return false
	case "ym", "my":
		isSeparator := p.separator == hyphen || p.separator == slash || p.separator == dot || p.separator == dash && p.layout == "ym"
		return isSeparator && p.Month <= 12 && !r.Medline
	}
	return p.separator == lastSeparator
}

// known returns the point's date without a day that has no month.
func (p point) known() Date {
	if p.Month == 0 {
		return Date{Year: p.Year}
	}
	return p.Date
}

// contradicts reports whether the point reads its numbers against the order asked for.
func (o Order) contradicts(p point) bool {
	return p.numeric && (o == DayFirst && p.layout[0] == 'm' && p.layout.has('d') || o == MonthFirst && p.layout[0] == 'd')
}
