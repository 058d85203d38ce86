//go:build !purego

#include "textflag.h"
#include "go_asm.h"

#define MATCH SI
#define END   DI
#define IN    R8
#define MAP   R9
#define SPANS R10
#define SHIFT R11

// func shiftBMI2(matches []match, in []byte, shifts *shiftMap, shift int32) int
//
// Whether a match reaches over an edit is as good as random, so there is no
// branch on it: a distance that stays is changed by zero.
TEXT ·shiftBMI2(SB), NOSPLIT, $0-72
	MOVQ   matches_base+0(FP), MATCH
	MOVQ   matches_len+8(FP), END
	IMULQ  $match__size, END
	ADDQ   MATCH, END
	MOVQ   in_base+24(FP), IN
	MOVQ   shifts+48(FP), MAP
	MOVQ   shiftMap_spans(MAP), SPANS
	MOVL   shift+56(FP), SHIFT
	XORL   R14, R14 // how many are done
	JMP    check

next:
	// AX = the source; BX = the first span that ends after the start of its cell.
	MOVWLZX match_dist(MATCH), DX
	MOVL    match_start(MATCH), AX
	SUBL    DX, AX
	MOVL    AX, BX
	SHRL    $const_cellBits, BX
	MOVL    shiftMap_cells(MAP)(BX*4), BX
	LEAQ    (BX)(BX*2), BX
	MOVWLZX match_length(MATCH), CX
	ADDL    CX, AX
	CMPL    AX, span_from(SPANS)(BX*4)
	JGT     done

	// DX = the old distance less one; AX = the new one; CX = the extra bits.
	DECL   DX
	LEAL   (DX)(SHIFT*1), AX
	SUBL   span_shift(SPANS)(BX*4), AX
	MOVL   DX, CX
	ORL    $2, CX
	LZCNTL CX, BX
	MOVL   $30, CX
	SUBL   BX, CX
	XORL   AX, DX
	SHRXL  CX, DX, BX
	TESTL  BX, BX
	JNZ    done
	INCL   AX
	MOVW   AX, match_dist(MATCH)

	// Flip the bits in two aligned words, which the next match can load without a stall.
	MOVL  match_endBit(MATCH), AX
	SUBL  CX, AX
	MOVL  AX, CX
	ANDL  $31, CX
	SHLXQ CX, DX, DX
	SHRL  $5, AX
	XORL  DX, (IN)(AX*4)
	SHRQ  $32, DX
	XORL  DX, 4(IN)(AX*4)

	ADDQ $match__size, MATCH
	INCQ R14

check:
	CMPQ MATCH, END
	JB   next

done:
	MOVQ R14, ret+64(FP)
	RET
