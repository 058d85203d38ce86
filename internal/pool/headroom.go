package pool

// headroom makes garbage collections rarer in a run of many files.
//
// Such a run keeps little memory and leaves some garbage for each file, so Go
// would collect every few hundred files. The collector waits until the heap has
// doubled, and it counts a block that is never written to, which takes up no RAM.
// Unlike GOGC, that adds a fixed amount, and changes no setting of the process.
type headroom struct {
	inputs int
	block  []byte
}

const (
	manyInputs   = 1000
	headroomSize = 8 << 20
)

// count notes one more input.
func (h *headroom) count() {
	h.inputs++
	if h.inputs == manyInputs {
		h.block = make([]byte, headroomSize)
	}
}
