//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The outer loop finds every "<" of a 64-byte block at once. Tags that hold a
// "<" are left to the caller, so each bit of that mask starts a tag, and finding
// the next tag does not have to wait for the end of this one.
//
//	SI   buf                 R8   next free frame     Y8   '<'    Y11  delimiters
//	DI   this block          R9   frame at the floor  Y9   '>'    Y12  marks
//	R11  last block allowed  R10  end of frames       Y10  '"'    Y13  ' '
//	R12  unvisited "<" bits  R13  endings             Y7   ':'
//	BX   this tag            R14  end of the last tag

// The characters of a set differ in their low four bits. So a table that has each
// of them at that index finds them all with one shuffle and one comparison.
// delimiters is space " ' < > /, and marks is " ' < >.
DATA sets<>+0(SB)/8, $0x2700000000220020
DATA sets<>+8(SB)/8, $0x2f3e003c00000000
DATA sets<>+16(SB)/8, $0x27000000002200ff
DATA sets<>+24(SB)/8, $0x003e003c00000000
DATA sets<>+32(SB)/4, $0x3c3c3c3c
DATA sets<>+36(SB)/4, $0x3e3e3e3e
DATA sets<>+40(SB)/4, $0x22222222
DATA sets<>+44(SB)/4, $0x20202020
DATA sets<>+48(SB)/4, $0x3a3a3a3a
GLOBL sets<>(SB), RODATA|NOPTR, $52

// MARKS sets Y1 to the quotes and angle brackets of Y0.
#define MARKS \
	VPSHUFB  Y0, Y12, Y1; \
	VPCMPEQB Y0, Y1, Y1

TEXT ·skimVectors(SB), NOSPLIT, $0-96
	MOVQ buf_base+0(FP), SI
	MOVQ buf_len+8(FP), R11
	LEAQ -const_vectorMargin(SI)(R11*1), R11
	MOVQ pos+24(FP), DI
	ADDQ SI, DI
	MOVQ DI, R14
	MOVQ frames_base+32(FP), AX
	MOVQ frames_len+40(FP), R10
	MOVQ depth+56(FP), R8
	MOVQ floor+64(FP), R9
	SHLQ $4, R8
	SHLQ $4, R9
	SHLQ $4, R10
	ADDQ AX, R8
	ADDQ AX, R9
	ADDQ AX, R10
	MOVQ endings+72(FP), R13

	VBROADCASTI128 sets<>+0(SB), Y11
	VBROADCASTI128 sets<>+16(SB), Y12
	VPBROADCASTD   sets<>+32(SB), Y8
	VPBROADCASTD   sets<>+36(SB), Y9
	VPBROADCASTD   sets<>+40(SB), Y10
	VPBROADCASTD   sets<>+44(SB), Y13
	VPBROADCASTD   sets<>+48(SB), Y7
	SUBQ $64, DI

block:
	ADDQ      $64, DI
	CMPQ      DI, R11
	JHI       margin
	VPCMPEQB  (DI), Y8, Y0
	VPCMPEQB  32(DI), Y8, Y1
	VPMOVMSKB Y0, R12
	VPMOVMSKB Y1, AX
	SHLQ      $32, AX
	ORQ       AX, R12
	JZ        block

tag:
	TZCNTQ  R12, BX
	ADDQ    DI, BX
	MOVBLZX 1(BX), AX
	CMPB    AX, $0x2f
	JEQ     endTag

	LEAQ  ·class(SB), DX
	TESTB $const_nameStart, (DX)(AX*1)
	JZ    done
	CMPQ  R8, R10
	JEQ   done

	// CX = the length of the name. Control characters count as spaces.
	VPMAXUB   1(BX), Y13, Y0
	VPSHUFB   Y0, Y11, Y2
	VPCMPEQB  Y0, Y2, Y2
	VPMOVMSKB Y2, CX
	TZCNTL    CX, CX
	JCS       done

	MOVL    -3(BX)(CX*1), AX
	ORL     $0x20202020, AX
	IMUL3L  $const_endingMultiplier, AX, AX
	SHRL    $(32-const_endingBits), AX
	MOVWLZX (R13)(AX*2), AX
	TESTL   AX, AX
	JNZ     maybeWanted

unwanted:
	MOVL CX, frame_nameLen(R8)
	LEAQ 1(BX)(CX*1), DX
	CMPB (DX), $0x3e
	JNE  attributes

push:
	// DX is at the ">".
	LEAQ  1(DX), R14
	MOVQ  BX, AX
	SUBQ  SI, AX
	MOVL  AX, frame_at(R8)
	MOVQ  R14, AX
	SUBQ  BX, AX
	MOVQ  AX, frame_tagLen(R8) // and skippable, which is false
	ADDQ  $frame__size, R8

next:
	BLSRQ R12, R12
	JNZ   tag
	JMP   block

maybeWanted:
	// AX = the filter's entry, DX = the length of the prefix with its colon. See beginningBit.
	VPCMPEQB  Y0, Y7, Y0
	VPMOVMSKB Y0, DX
	BZHIL     CX, DX, DX
	JZ        localName
	TZCNTL    DX, DX
	INCL      DX

localName:
	MOVBLZX 1(BX)(DX*1), R15
	LEAL    (R15)(R15*2), R15
	ADDL    CX, R15
	SUBL    DX, R15
	ANDL    $15, R15
	BTL     R15, AX
	JCC     unwanted
	JMP     done

endTag:
	CMPQ      R8, R9
	JEQ       done
	MOVL      (frame_at-frame__size)(R8), AX
	MOVL      (frame_nameLen-frame__size)(R8), CX
	CMPL      CX, $32
	JHS       done
	VMOVDQU   2(BX), Y0
	VPCMPEQB  1(SI)(AX*1), Y0, Y0
	VPMOVMSKB Y0, AX
	NOTL      AX
	BZHIL     CX, AX, AX
	JNZ       done
	CMPB      2(BX)(CX*1), $0x3e
	JNE       done
	SUBQ      $frame__size, R8
	LEAQ      3(BX)(CX*1), R14
	BLSRQ     R12, R12
	JNZ       tag
	JMP       block

attributes:
	// In most tags, the first mark that is no double quote is the ">", after an
	// even number of those. DX = these 32 bytes, R15 = the quotes so far.
	XORL R15, R15

plainChunk:
	CMPQ      DX, R11
	JHI       done
	VMOVDQU   (DX), Y0
	MARKS
	VPCMPEQB  Y0, Y10, Y2
	VPMOVMSKB Y1, CX
	VPMOVMSKB Y2, AX
	XORL      AX, CX
	JNZ       otherMark
	XORL      AX, R15
	ADDQ      $32, DX
	JMP       plainChunk

otherMark:
	TZCNTL  CX, CX
	BZHIL   CX, AX, AX
	XORL    AX, R15
	POPCNTL R15, R15
	ADDQ    CX, DX
	TESTL   $1, R15
	JNZ     anyAttributes
	CMPB    (DX), $0x3e
	JEQ     tagEnd

anyAttributes:
	// DX = these 32 bytes, CX = their unvisited marks, R15 = the open quote or 0.
	MOVL frame_nameLen(R8), CX
	LEAQ -31(BX)(CX*1), DX
	XORL R15, R15

chunk:
	ADDQ      $32, DX
	CMPQ      DX, R11
	JHI       done
	VMOVDQU   (DX), Y0
	MARKS
	VPMOVMSKB Y1, CX
	TESTL     CX, CX
	JZ        chunk

mark:
	TZCNTL  CX, AX
	MOVBLZX (DX)(AX*1), AX
	CMPL    AX, $0x3c
	JHS     bracket
	TESTL   R15, R15
	JZ      toggle
	CMPL    AX, R15
	JNE     nextMark

toggle:
	XORL AX, R15

nextMark:
	BLSRL CX, CX
	JNZ   mark
	JMP   chunk

bracket:
	JEQ    done
	TESTL  R15, R15
	JNZ    nextMark
	TZCNTL CX, AX
	ADDQ   AX, DX

tagEnd:
	CMPB   -1(DX), $0x2f
	JNE    push
	LEAQ   1(DX), R14
	JMP    next

margin:
	// Every tag before this block is done, and the last may reach into it.
	MOVQ    DI, BX
	CMPQ    R14, BX
	CMOVQHI R14, BX

done:
	VZEROUPPER
	SUBQ SI, BX
	MOVQ BX, newPos+80(FP)
	SUBQ frames_base+32(FP), R8
	SHRQ $4, R8
	MOVQ R8, newDepth+88(FP)
	RET
