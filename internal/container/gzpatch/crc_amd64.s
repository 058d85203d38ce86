//go:build !purego

#include "textflag.h"

// x^(1024+32) and x^(1024-32) modulo the CRC's polynomial, with their 33 bits reversed.
DATA factors<>+0(SB)/8, $0x1e88ef372
DATA factors<>+8(SB)/8, $0x14a7fe880
GLOBL factors<>(SB), RODATA|NOPTR, $16

// FOLD moves 32 bytes of the sum 128 bytes on, and adds the text that is there.
#define FOLD(sum, offset) \
	VPCLMULQDQ $0x00, Y4, sum, Y5  \
	VPCLMULQDQ $0x11, Y4, sum, sum \
	VPXOR      offset(SI), Y5, Y5  \
	VPXOR      Y5, sum, sum

// func foldAVX2(folded *[foldSize]byte, start uint32, text []byte)
TEXT ·foldAVX2(SB), NOSPLIT, $0-40
	MOVQ           text_base+16(FP), SI
	MOVQ           text_len+24(FP), DI
	ADDQ           SI, DI
	MOVL           start+8(FP), AX
	VMOVD          AX, X0
	VPXOR          (SI), Y0, Y0
	VMOVDQU        32(SI), Y1
	VMOVDQU        64(SI), Y2
	VMOVDQU        96(SI), Y3
	VBROADCASTI128 factors<>(SB), Y4
	JMP            check

next:
	FOLD(Y0, 0)
	FOLD(Y1, 32)
	FOLD(Y2, 64)
	FOLD(Y3, 96)

check:
	ADDQ $128, SI
	CMPQ SI, DI
	JB   next

	MOVQ    folded+0(FP), AX
	VMOVDQU Y0, (AX)
	VMOVDQU Y1, 32(AX)
	VMOVDQU Y2, 64(AX)
	VMOVDQU Y3, 96(AX)
	VZEROUPPER
	RET
