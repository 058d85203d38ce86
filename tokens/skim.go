package tokens

import "bytes"

// skim is the scanner's inner loop. It passes over text, over start tags whose
// names are certainly not wanted, and over the end tags that match them. It may
// stop before any token, and stops at everything else, which step then handles.
// It closes no element outside the given depth.
func (s *Scanner) skim(floor int) {
	const lookBehind = 2 // the filter reads four bytes up to the end of a one-letter name
	if s.pos < lookBehind {
		return
	}
	k := &s.open
	frames := k.frames[:min(cap(k.frames), MaxDepth)]
	depth, endings := 0, &s.interest.endings
	if 0 < s.narrowing && s.narrowing <= len(s.interest.narrow) {
		endings = s.interest.narrow[s.narrowing-1]
	}
	if useVectors && len(s.buf)-s.pos > vectorMargin {
		s.pos, depth = skimVectors(s.buf, s.pos, frames, k.depth(), floor, endings)
	} else {
		s.pos, depth = skimPortable(s.buf, s.pos, frames, k.depth(), floor, endings)
	}
	k.frames = frames[:depth]
}

// vectorMargin is how close to the buffer's end skimVectors may start a 64-byte block.
const vectorMargin = 128

// skimPortable pushes onto and pops from frames[floor:depth], and returns the new pos and depth.
func skimPortable(buf []byte, pos int, frames []frame, depth, floor int, endings *endingFilter) (int, int) {
	for pos+1 < len(buf) {
		if buf[pos] != '<' {
			n := bytes.IndexByte(buf[pos:], '<')
			if n < 0 {
				return len(buf), depth
			}
			pos += n
			if pos+1 == len(buf) {
				break
			}
		}
		if c := buf[pos+1]; c == '/' {
			if depth == floor {
				break
			}
			f := frames[depth-1]
			end := pos + 2 + int(f.nameLen)
			if end >= len(buf) || buf[end] != '>' || string(buf[pos+2:end]) != string(buf[f.at+1:f.at+1+f.nameLen]) {
				break
			}
			pos, depth = end+1, depth-1
			continue
		} else if class[c]&nameStart == 0 || depth == len(frames) {
			break
		}
		afterName := nameEnd(buf, pos+2)
		if afterName == len(buf) || endings.admits(buf, afterName, afterName-pos-1) {
			break
		}
		end := afterName + 1
		if buf[afterName] != '>' {
			var ended bool
			end, ended = tagEnd(buf, afterName)
			if !ended {
				break
			}
		}
		if buf[end-2] != '/' {
			frames[depth] = frame{at: int32(pos), nameLen: int32(afterName - pos - 1), tagLen: int32(end - pos)}
			depth++
		}
		pos = end
	}
	return pos, depth
}
