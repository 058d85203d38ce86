//go:build !purego

#include "textflag.h"
#include "go_asm.h"

#define BITS   AX  // the input from BIT on; at least 57 bits at the top of the loop
#define ENTRY  BX  // for the symbol at BIT
#define TABLES R8
#define IN     SI
#define BIT    R9
#define OUT    DI  // the text
#define POS    R10
#define MATCH  R11 // where the next record goes
#define LENGTH R12
#define DIST   R13
#define NEWBIT R14 // BIT after the current match
#define FLOOR  R15

#define LIT_MASK  $((1<<const_litRoot)-1)
#define DIST_MASK $((1<<const_distRoot)-1)

// LOAD_BITS fills BITS from the given bit of the input on.
#define LOAD_BITS(bit) \
	MOVQ  bit, CX              \
	SHRQ  $3, CX               \
	MOVL  bit, DX              \
	ANDL  $7, DX               \
	SHRXQ DX, (IN)(CX*1), BITS

// LOOK_UP sets ENTRY for the literal or length at the low end of BITS.
#define LOOK_UP \
	MOVL BITS, CX                        \
	ANDL LIT_MASK, CX                    \
	MOVL tables_lit(TABLES)(CX*4), ENTRY

// WITH_EXTRA is entry.withExtra, and drops those bits from BITS. It uses up ENTRY.
#define WITH_EXTRA(result) \
	BZHIQ ENTRY, BITS, DX    \
	SHRXQ ENTRY, BITS, BITS  \
	RORXL $8, ENTRY, CX      \
	SHRXQ CX, DX, DX         \
	SHRL  $16, ENTRY         \
	LEAL  (ENTRY)(DX*1), result

// FOLLOW_LINK replaces ENTRY, a link, by the entry in its subtable.
#define FOLLOW_LINK(table, root) \
	RORXL $8, ENTRY, CX                \
	ANDL  $15, CX                      \
	RORXQ $root, BITS, DX              \
	BZHIL CX, DX, DX                   \
	SHRL  $16, ENTRY                   \
	ADDL  ENTRY, DX                    \
	MOVL  table(TABLES)(DX*4), ENTRY

// func inflateAVX2(c *cursor, bitLimit int)
//
// The next entry is looked up in the bits that a token leaves over, so loading
// more of them does not delay it. BIT, POS and MATCH move only for a valid token.
TEXT ·inflateAVX2(SB), NOSPLIT, $8-16
	MOVQ   c+0(FP), CX
	MOVQ   cursor_tables(CX), TABLES
	MOVQ   cursor_in(CX), IN
	MOVQ   cursor_bit(CX), BIT
	MOVQ   cursor_text(CX), OUT
	MOVQ   cursor_pos(CX), POS
	MOVQ   cursor_floor(CX), FLOOR
	MOVQ   cursor_matches(CX), DX
	IMUL3Q $match__size, (cursor_matches+8)(CX), MATCH
	ADDQ   DX, MATCH
	ADDQ   $((const_maxMatches-1)*match__size), DX
	MOVQ   DX, lastMatch-8(SP)
	LOAD_BITS(BIT)
	LOOK_UP

	PCALIGN $64
token:
	CMPQ  BIT, bitLimit+8(FP)
	JGE   done
	CMPQ  POS, $(const_window+const_hardText)
	JGE   done
	TESTL ENTRY, ENTRY
	JPL   notLiteral

literal:
	SHRXQ   ENTRY, BITS, BITS
	MOVBLZX ENTRY, CX
	ADDQ    CX, BIT
	SHRL    $16, ENTRY
	MOVB    ENTRY, (OUT)(POS*1)
	INCQ    POS
	LOOK_UP
	LOAD_BITS(BIT)
	JMP     token

notLiteral:
	TESTL $(const_isLink|const_isSpecial), ENTRY
	JNZ   rareLength
	MOVBLZX ENTRY, NEWBIT
	ADDQ    BIT, NEWBIT
	WITH_EXTRA(LENGTH)

distance:
	MOVL  BITS, CX
	ANDL  DIST_MASK, CX
	MOVL  tables_dist(TABLES)(CX*4), ENTRY
	TESTL $(const_isLink|const_isSpecial), ENTRY
	JNZ   rareDistance

haveDistance:
	MOVBLZX ENTRY, CX
	ADDQ    CX, NEWBIT
	WITH_EXTRA(DIST)
	LOOK_UP
	LOAD_BITS(NEWBIT)

	MOVQ POS, CX
	SUBQ DIST, CX // the source
	CMPQ CX, FLOOR
	JLT  done
	CMPQ MATCH, lastMatch-8(SP)
	JAE  done

	MOVQ NEWBIT, BIT
	MOVL POS, match_start(MATCH)
	MOVL BIT, match_endBit(MATCH)
	MOVW DIST, match_dist(MATCH)
	MOVW LENGTH, match_length(MATCH)
	ADDQ $match__size, MATCH

	MOVQ POS, DX // the target
	ADDQ LENGTH, POS
	CMPL DIST, LENGTH
	JB   overlap

copyWords:
	VMOVDQU (OUT)(CX*1), Y0
	VMOVDQU Y0, (OUT)(DX*1)
	VMOVDQU 32(OUT)(CX*1), Y0
	VMOVDQU Y0, 32(OUT)(DX*1)
	ADDQ    $64, DX
	CMPQ    DX, POS
	JAE     token
	ADDQ    $64, CX
	JMP     copyWords

overlap:
	// The text repeats with a period of DIST. Each word that is copied doubles
	// how much of it there is, until a whole word lies behind the target.
	CMPL    DIST, $32
	JAE     copyWords
	VMOVDQU (OUT)(CX*1), Y0
	VMOVDQU Y0, (OUT)(DX*1)
	ADDQ    DIST, DX
	ADDL    DIST, DIST
	CMPQ    DX, POS
	JB      overlap
	JMP     token

rareLength:
	TESTL   $const_isSpecial, ENTRY
	JNZ     done
	FOLLOW_LINK(tables_lit, const_litRoot)
	TESTL   ENTRY, ENTRY
	JMI     literal
	TESTL   $const_isSpecial, ENTRY
	JNZ     done
	MOVBLZX ENTRY, NEWBIT
	ADDQ    BIT, NEWBIT
	WITH_EXTRA(LENGTH)
	LOAD_BITS(NEWBIT)
	JMP     distance

rareDistance:
	TESTL $const_isSpecial, ENTRY
	JNZ   done
	FOLLOW_LINK(tables_dist, const_distRoot)
	TESTL $const_isSpecial, ENTRY
	JZ    haveDistance

done:
	VZEROUPPER
	MOVQ c+0(FP), CX
	MOVQ BIT, cursor_bit(CX)
	MOVQ POS, cursor_pos(CX)
	MOVQ MATCH, AX
	SUBQ cursor_matches(CX), AX
	XORL DX, DX
	MOVL $match__size, BX
	DIVQ BX
	MOVQ AX, (cursor_matches+8)(CX)
	RET
