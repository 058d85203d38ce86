package pool

import "sync"

// herald tells the handler of results and notices, one at a time.
type herald struct {
	mu      sync.Mutex
	handler Handler
	failed  []string // the outputs whose inputs have failed
}

func (h *herald) note(n Notice) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.handler.Noted(n)
}

// report ends a draft's job. An interruption is not the input's fault, and is not reported as its failure.
func (h *herald) report(d *draft, interrupted bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if d.job != nil {
		d.job.End(d.result)
	}
	if d.result.Outcome == Failed && d.item.output != "" {
		h.failed = append(h.failed, d.item.output)
	}
	if d.result.Outcome != Failed || !interrupted {
		h.handler.Finished(d.result)
	}
}
