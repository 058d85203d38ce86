package tokens

import "bytes"

// searchFrom returns an index before which b has none of three bytes. It takes
// one pass for all of them, where bytes.IndexByte would take three.
func searchFrom(b []byte, x, y, z byte) int {
	if !useVectors {
		return 0
	}
	return blocksWithout(b, x, y, z)
}

// lastIndex is bytes.LastIndexByte, which alone would crawl through long lines byte by byte.
func lastIndex(b []byte, c byte) int {
	for _, step := range [...]int{1024, 64} {
		for len(b) > step && bytes.IndexByte(b[len(b)-step:], c) < 0 {
			b = b[:len(b)-step]
		}
	}
	return bytes.LastIndexByte(b, c)
}
