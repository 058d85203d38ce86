package main

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

func machine() string {
	model := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo")
	if m := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); m != nil {
		model = string(m[1])
	}
	return fmt.Sprintf("%s, %d cores, %s, %s", model, runtime.GOMAXPROCS(0), runtime.GOOS, runtime.Version())
}

// tabulate gives Markdown tables, and reports whether a target is missed.
func tabulate(results []result) (tables string, missed bool) {
	var byMaterial, single []result
	for _, r := range results {
		missed = missed || slices.ContainsFunc(r.figures(), func(f figure) bool { return f.missed })
		if r.material != "" {
			byMaterial = append(byMaterial, r)
		} else {
			single = append(single, r)
		}
	}
	return materialTable(byMaterial) + singleTable(single), missed
}

// distinct returns each value that the results have, once and in their order.
func distinct(results []result, value func(result) string) (values []string) {
	for _, r := range results {
		if !slices.Contains(values, value(r)) {
			values = append(values, value(r))
		}
	}
	return values
}

func materialsOf(results []result) []string {
	return distinct(results, func(r result) string { return r.material })
}

func row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// materialTable has a column for each material, and a row for each figure of each case.
func materialTable(results []result) string {
	if len(results) == 0 {
		return ""
	}
	materials := materialsOf(results)
	table := "\n" + row("Case", "Figure", strings.Join(materials, " | "), "Target") + "|---|---|" + strings.Repeat("--:|", len(materials)) + "---|\n"
	for _, name := range distinct(results, func(r result) string { return r.name }) {
		group := slices.DeleteFunc(slices.Clone(results), func(r result) bool { return r.name != name })
		heading := name
		for i, first := range group[0].figures() {
			values, target := make([]string, len(materials)), first.target
			for _, r := range group {
				f := r.figures()[i]
				values[slices.Index(materials, r.material)] = f.String()
				if f.target != first.target {
					target += "; " + r.material + " " + f.target
				}
			}
			table += row(heading, first.label, strings.Join(values, " | "), target)
			heading = ""
		}
	}
	return table
}

// singleTable has one row for each case, with the targets in brackets.
func singleTable(results []result) string {
	if len(results) == 0 {
		return ""
	}
	withTarget := func(f figure) string {
		if f.target == "" {
			return f.String()
		}
		return f.String() + " (" + f.target + ")"
	}
	table := "\n" + row("Case", "Speed, peak memory (target)", "Compared (target)") + "|---|--:|---|\n"
	for _, r := range results {
		figures := r.figures()
		var others []string
		for _, f := range figures[1:] {
			others = append(others, f.label+" "+withTarget(f))
		}
		table += row(r.name, withTarget(figures[0]), strings.Join(others, "; "))
	}
	return table
}
