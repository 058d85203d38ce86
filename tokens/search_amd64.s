//go:build !purego

#include "textflag.h"

// ANY sets out to where the 32 bytes at offset(SI) equal Y8, Y9 or Y10.
#define ANY(offset, out) \
	VMOVDQU  offset(SI), Y4; \
	VPCMPEQB Y4, Y8, Y5;     \
	VPCMPEQB Y4, Y9, Y6;     \
	VPCMPEQB Y4, Y10, Y4;    \
	VPOR     Y5, Y6, Y5;     \
	VPOR     Y4, Y5, out

TEXT ·blocksWithout(SB), NOSPLIT, $0-40
	MOVQ         b_base+0(FP), SI
	MOVQ         b_len+8(FP), DX
	ANDQ         $-128, DX
	ADDQ         SI, DX // the end of the last whole block
	MOVBLZX      x+24(FP), AX
	VMOVD        AX, X8
	VPBROADCASTB X8, Y8
	MOVBLZX      y+25(FP), AX
	VMOVD        AX, X9
	VPBROADCASTB X9, Y9
	MOVBLZX      z+26(FP), AX
	VMOVD        AX, X10
	VPBROADCASTB X10, Y10

block:
	CMPQ   SI, DX
	JEQ    done
	ANY(0, Y0)
	ANY(32, Y1)
	ANY(64, Y2)
	ANY(96, Y3)
	VPOR   Y0, Y1, Y0
	VPOR   Y2, Y3, Y2
	VPOR   Y0, Y2, Y0
	VPTEST Y0, Y0
	JNZ    done
	ADDQ   $128, SI
	JMP    block

done:
	VZEROUPPER
	SUBQ b_base+0(FP), SI
	MOVQ SI, n+32(FP)
	RET
