package tokens

import "bytes"

// Grouping is [Interest.WithLeaves], and spares the caller the elements around
// a few leaves where those tell it nothing. If all that is wanted in an element
// is leaves among its children, they may come as one [Group], with no [Start]
// or [End] for the elements around them that have not been shown yet. None of
// those then has a wanted attribute, or a class for which matters is true.
func (in *Interest) Grouping(matters func(class int) bool) *Interest {
	changed := in.WithLeaves()
	changed.matters = matters
	return changed
}

// Group returns the current [Group] token. It is valid until the next call of Next.
func (s *Scanner) Group() []LeafElement { return s.leaves[:s.grouped] }

// IsBetweenTags reports a leaf of the current [Group] that surely has no text but spaces before and after it.
func (s *Scanner) IsBetweenTags(leaf *LeafElement) bool {
	before, after := s.buf[:s.index(leaf.Start.Start)], s.buf[skipSpace(s.buf, s.index(leaf.End.End)):]
	if len(after) < len("<a") || after[0] != '<' || after[1] != '/' && class[after[1]]&nameStart == 0 {
		return false
	}
	for len(before) > 0 && class[before[len(before)-1]]&space != 0 {
		before = before[:len(before)-1]
	}
	opener := bytes.LastIndexByte(before, '<')
	if opener < 0 || opener+1 == len(before) || before[opener+1] != '/' && class[before[opener+1]]&nameStart == 0 {
		return false
	}
	end, _ := tagEnd(before, opener+1)
	return end == len(before)
}

const largestGroup = 4

// takeGroup follows the hidden leaf that has just been taken to its parent's end
// tag. It consumes nothing more unless that makes a group.
func (s *Scanner) takeGroup() (taken bool) {
	if s.interest.matters == nil {
		return false
	}
	allSkippable := s.markSkippable()
	if !allSkippable {
		return false
	}
	start, depth := s.pos, s.open.depth()
	for n, skimmed := 1, false; s.open.depth() == depth; {
		s.skipIndent()
		if n < largestGroup {
			if name := s.readLeaf(&s.leaves[n]); name != nil {
				n, skimmed = n+1, false
				continue
			}
		}
		if s.endTagLen() > 0 {
			s.grouped = n
			return true
		}
		if skimmed {
			break
		}
		s.skim(depth)
		skimmed = true
	}
	s.pos, s.open.frames = start, s.open.frames[:depth]
	return false
}

// markSkippable marks the hidden elements, outermost first, and reports whether all are skippable.
func (s *Scanner) markSkippable() bool {
	k := &s.open
	i := k.depth()
	for i > k.shown && !k.frames[i-1].skippable {
		i--
	}
	for ; i < k.depth(); i++ {
		if tag := s.readTag(k.tag(i, s.buf), int(k.frames[i].nameLen)); len(tag.attrs) > 0 || s.interest.matters(tag.name.class) {
			return false
		}
		k.frames[i].skippable = true
	}
	return true
}

// HasHidden reports whether one of the nearest eight open elements has not been shown, and is of some class.
func (s *Scanner) HasHidden(isOf func(class int) bool) bool {
	for i := s.open.depth() - 1; i >= max(s.open.shown, s.open.depth()-8); i-- {
		if isOf(s.names.lookup(s.open.name(i, s.buf), s.interest).class) {
			return true
		}
	}
	return false
}
