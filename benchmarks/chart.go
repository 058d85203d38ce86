package main

import (
	"fmt"
	"html"
	"slices"
)

// drawChart gives each charted comparison a panel of bars on its own scale, with a column for each material.
func drawChart(results []result) []byte {
	const panelWidth, labelWidth, longestBar, pitch = 360, 190, 125, 22
	var body []byte
	charted := slices.DeleteFunc(slices.Clone(results), func(r result) bool { return !r.charted })
	materials := materialsOf(charted)
	bottom, height := make([]int, len(materials)), 0
	for _, r := range charted {
		column := slices.Index(materials, r.material)
		x, y, fastest := column*panelWidth, bottom[column]+28, 0.0
		body = fmt.Appendf(body, `<text x="%d" y="%d" font-weight="bold">%s (MB/s)</text>`+"\n", x+12, y, html.EscapeString(r.title()))
		for _, m := range r.runs {
			fastest = max(fastest, m.speed())
		}
		for i, m := range r.runs {
			colour, width := "#9aa5b1", longestBar*m.speed()/fastest
			y += pitch
			if i == 0 {
				colour = "#2f66b3"
			}
			body = fmt.Appendf(body, `<g transform="translate(%d %d)"><text x="-6" text-anchor="end">%s</text><rect y="-13" width="%.1f" height="17" fill="%s"/><text x="%.1f">%.0f</text></g>`+"\n",
				x+labelWidth, y, html.EscapeString(m.name), width, colour, width+5, m.speed())
		}
		bottom[column], height = y+10, max(height, y+20)
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12" fill="#1d2530">`+
		"\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n%s</svg>\n", len(materials)*panelWidth, height, body)
}
