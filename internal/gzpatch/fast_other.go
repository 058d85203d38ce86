package gzpatch

func (c *cursor) inflateFast() {}

func shiftFast(matches []match, in []byte, shifts *shiftMap, shift int32) int { return 0 }
