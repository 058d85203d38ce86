package main

import (
	"fmt"
	"math"
	"strconv"
)

// figure is one thing measured in a comparison, with its target if it has one.
type figure struct {
	label, value, target string
	missed               bool
}

// mostGrowth is how much more memory still counts as flat at ten times the size.
const mostGrowth = 1.25

// figures gives redate's own figures first, and then one or two for each peer.
func (r result) figures() []figure {
	if len(r.runs) == 0 {
		return []figure{{label: "redate", value: "not run"}}
	}
	own := r.runs[0]
	list := []figure{r.ownFigure()}
	if r.maxSize > 0 {
		list = append(list, figure{"output size", fmt.Sprintf("%.2f%%", 100*own.size), fmt.Sprintf("%.1f%%", 100*r.maxSize), own.size > r.maxSize})
	}
	if r.objects > 0 {
		each := float64(own.requests) / float64(r.objects)
		list = append(list, figure{"requests for each object read or written", fmt.Sprintf("%.2f", each), "1", false}.judged(1/each, 1))
	}
	if r.delayed {
		list = append(list, figure{label: "pages of listings", value: strconv.Itoa(own.pages)})
	}
	for _, peer := range r.runs[1:] {
		list = append(list, r.against(peer))
		if peer.isTenth {
			growth := own.memory / peer.memory
			list = append(list, figure{"memory against a tenth", times(growth), "at most " + times(mostGrowth), growth > mostGrowth})
		}
	}
	for _, peer := range r.absent {
		list = append(list, figure{label: "against " + peer.name, value: "not run", target: times(peer.target)})
	}
	return list
}

func (r result) ownFigure() figure {
	own := r.runs[0]
	f := figure{label: "speed, peak memory", value: fmt.Sprintf("%.0f MB/s, %.0f MB", own.speed(), own.memory)}
	if own.bytes < 1e6 || own.skips {
		f.value = fmt.Sprintf("%.1f ms, %.0f MB", own.time().Seconds()*1000, own.memory)
	}
	if r.maxTime > 0 {
		f.target, f.missed = r.maxTime.String(), own.time() >= r.maxTime
	}
	if r.maxTime > 0 && r.maxMemory > 0 {
		f.target += ", "
	}
	if r.maxMemory > 0 {
		f.target += fmt.Sprintf("%.0f MB", r.maxMemory)
		f.missed = f.missed || own.memory >= r.maxMemory
	}
	return f
}

// against gives redate's speed divided by a peer's, or its time divided by the peer's where the target says so.
func (r result) against(peer *measurement) figure {
	ratio := r.runs[0].speed() / peer.speed()
	if peer.sameText {
		ratio = peer.time().Seconds() / r.runs[0].time().Seconds()
	}
	f, least := figure{label: "against " + peer.name, value: times(ratio), target: times(peer.target)}, peer.target
	if peer.most > 0 {
		f, least = figure{label: "time over " + peer.name, value: times(1 / ratio), target: "at most " + times(peer.most)}, 1/peer.most
		if r.byCPU {
			f.label = "CPU " + f.label
		}
	}
	f = f.judged(ratio, least)
	if peer.memory > 200 {
		f.value += fmt.Sprintf(" (it needs %.0f MB)", peer.memory)
	}
	return f
}

// judged marks a figure whose ratio is under the least. Within a tenth is a tie, since a shared machine cannot tell them apart.
func (f figure) judged(ratio, least float64) figure {
	if f.missed = ratio < least; f.missed && ratio*1.1 >= least {
		f.value, f.missed = f.value+", a tie", false
	}
	return f
}

// times writes a ratio to two decimals, or a large one as a whole number. Zero gives "".
func times(ratio float64) string {
	switch {
	case ratio == 0:
		return ""
	case ratio >= 20:
		return fmt.Sprintf("%.0f×", ratio)
	}
	return strconv.FormatFloat(math.Round(ratio*100)/100, 'f', -1, 64) + "×"
}

func (f figure) String() string {
	if f.missed {
		return f.value + " **missed**"
	}
	return f.value
}
