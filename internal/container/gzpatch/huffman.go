package gzpatch

import "slices"

// assignCodes gives each symbol the code that deflate derives from the lengths.
func assignCodes(codes []uint16, lengths []uint8) {
	var count, next [maxCodeBits + 1]int
	for _, n := range lengths {
		count[n&maxCodeBits]++
	}
	for n := 2; n <= maxCodeBits; n++ {
		next[n] = (next[n-1] + count[n-1]) << 1
	}
	for s, n := range lengths {
		if n != 0 {
			codes[s] = uint16(reversed(next[n&maxCodeBits], int(n)))
			next[n&maxCodeBits]++
		}
	}
}

// chooseLengths fills lengths, which must be zeros, with a complete Huffman code
// of at most limit bits for the symbols whose count is not zero.
func chooseLengths(lengths []uint8, counts []int, limit uint8) {
	const symbolBits = 9
	var room [litSymbols]int
	leaves := room[:0] // each is a count and, in the low bits, its symbol
	for s, n := range counts {
		if n > 0 {
			leaves = append(leaves, n<<symbolBits|s)
		}
	}
	for s := 0; len(leaves) < 2; s++ { // a complete code has two symbols
		if counts[s] == 0 {
			leaves = append(leaves, s)
		}
	}
	slices.Sort(leaves)

	var weights [2 * litSymbols]int
	var depths [2 * litSymbols]uint8
	// A tree that is too deep is built again, with the rarest symbols made more frequent.
	for least := 1; ; least *= 2 {
		for i, leaf := range leaves {
			weights[i] = max(leaf>>symbolBits, least)
		}
		measureTree(depths[:], weights[:], len(leaves))
		if slices.Max(depths[:len(leaves)]) <= limit {
			break
		}
	}
	for i, leaf := range leaves {
		lengths[leaf%(1<<symbolBits)] = depths[i]
	}
}

// measureTree finds the depths in the Huffman tree of the first n weights, which
// are sorted. The inner nodes go after them, and come out sorted too. So the
// lightest node is always the next leaf or the next inner node.
func measureTree(depths []uint8, weights []int, n int) {
	var parents [2 * litSymbols]uint16
	leaf, inner, root := 0, n, 2*n-2
	for node := n; node <= root; node++ {
		weights[node] = 0
		for range 2 {
			child := inner
			if leaf < n && (inner == node || weights[leaf] <= weights[inner]) {
				child = leaf
				leaf++
			} else {
				inner++
			}
			weights[node] += weights[child]
			parents[child] = uint16(node)
		}
	}
	depths[root] = 0
	for node := root - 1; node >= 0; node-- {
		depths[node] = depths[parents[node]] + 1
	}
}
