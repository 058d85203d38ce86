//go:build !amd64 || purego

package tokens

var useVectors = false

func skimVectors(buf []byte, pos int, frames []frame, depth, floor int, endings *endingFilter) (int, int) {
	return skimPortable(buf, pos, frames, depth, floor, endings)
}

func blocksWithout([]byte, byte, byte, byte) int { return 0 }
