#include "textflag.h"

TEXT ·span(SB), NOSPLIT, $0-16
	MOVD at+0(FP), R0
	MOVD size+8(FP), R1
	ADD  R1>>1, R0, R2
	ADD  R1, R0, R3
	SUB  $1, R3
	PRFM (R0), PLDL1KEEP
	PRFM (R2), PLDL1KEEP
	PRFM (R3), PLDL1KEEP
	RET
