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

func row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// tabulate gives a Markdown table with a row for each figure of each case, and a column
// for each material. It reports whether a target is missed.
func tabulate(results []result) (table string, missed bool) {
	materials := materialsOf(results)
	table = "\n" + row("Case", "Figure", strings.Join(materials, " | "), "Target") + "|---|---|" + strings.Repeat("--:|", len(materials)) + "---|\n"
	for len(results) > 0 {
		name := results[0].name
		isOther := func(r result) bool { return r.name != name }
		group := slices.DeleteFunc(slices.Clone(results), isOther)
		results = slices.DeleteFunc(slices.Clone(results), func(r result) bool { return !isOther(r) })
		for i, first := range group[0].figures() {
			values, targets := make([]string, len(materials)), []string(nil)
			for _, r := range group {
				f := r.figures()[i]
				values[max(0, slices.Index(materials, r.material))], targets, missed = f.String(), append(targets, f.target), missed || f.missed
			}
			table += row(name, first.label, strings.Join(values, " | "), strings.Join(slices.Compact(targets), ", "))
			name = ""
		}
	}
	return table, missed
}

// materialsOf returns those of the results, in their order. A case with an input of its own stands under the first.
func materialsOf(results []result) (materials []string) {
	for _, r := range results {
		if r.material != "" && !slices.Contains(materials, r.material) {
			materials = append(materials, r.material)
		}
	}
	if materials == nil {
		return []string{"Result"}
	}
	return materials
}
