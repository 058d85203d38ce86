package tokens

// Noting returns the same interest, except for one wanted name that is common
// and seldom matters. Outside detail mode, an element of that name that has four
// digits and nothing else may give no tokens, and does not make its ancestors
// show. Its number is kept for [Scanner.Note], for at most one child of an element.
//
// [Interest.Quieting] does the same for any text.
func (in *Interest) Noting(element string) *Interest {
	noting := *in
	noting.noted = element
	return &noting
}

// Note returns the number in the noted child of the element that the current [End] closes.
func (s *Scanner) Note() (n int, found bool) { return int(s.open.note) - 1, s.open.note > 0 }

// takeNote passes over the element at the start of rest, if it is as "<name>1234</name>".
func (s *Scanner) takeNote(rest []byte, nameLen int) bool {
	const digits = 4
	text, depth := nameLen+len("<>"), s.open.depth()
	end := text + digits + nameLen + len("</>")
	if end > len(rest) || rest[text-1] != '>' || depth == 0 || s.open.frames[depth-1].note > 0 {
		return false
	}
	if closer := rest[text+digits : end]; closer[0] != '<' || closer[1] != '/' || string(closer[2:]) != string(rest[1:text]) {
		return false
	}
	var n int32
	for _, c := range rest[text : text+digits] {
		if c < '0' || c > '9' {
			return false
		}
		n = n*10 + int32(c-'0')
	}
	s.open.frames[depth-1].note = n + 1
	s.pos += end
	return true
}
