// Package gzpatch edits the text of a gzip or deflate stream without
// compressing it again.
//
// # Method
//
// A deflate block is a pair of Huffman codes and a row of tokens. A token is a
// literal byte, or a match: "copy length bytes from distance bytes back". An
// edit spoils few of them, so the others are copied bit for bit.
//
//  1. The decoder inflates the stream, and notes for each match where it lies in
//     the text and in the input.
//  2. A match that reaches back over an edit needs another distance. That nearly
//     always has the same Huffman symbol, so only its extra bits are changed, in
//     place (shift.go).
//  3. Tokens that overlap an edit, or copy from one, are replaced by a repair: a
//     new parse of their new text (repair.go). A repair finds its matches by
//     comparing bytes, so a bad guess costs size and never correctness.
//  4. The block's bits are copied with the repairs spliced in. If a repair needs
//     a symbol that the block's codes lack, the same tokens are written with new
//     codes (blockwriter.go).
//
// Where edits are so dense or large that little would be left to copy, the text
// is compressed anew. A gzip member without an edit keeps its very bytes.
//
// # Flow
//
//	source -> decoder -> Stream.Read -> backlog -> patcher -> blockWriter -> memberWriter
//
// What flows is a segment: at most 256 KiB of text, with the input that it came
// from. Where segments end depends on the input alone, and a segment is patched
// only when all its edits are known. So the output does not depend on timing or
// on the size of reads, and memory does not depend on the size of a block.
//
// The formats are those of RFC 1951 (deflate), RFC 1952 (gzip) and section 4.1
// of the SAM specification (BGZF).
package gzpatch
