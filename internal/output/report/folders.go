package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

const (
	maxFolderDepth = 32
	anyFolder      = "" // it is above all others
)

// folders counts findings by folder. When there are too many folders, those with
// the fewest findings give theirs to the folder above. So the sum is always exact,
// and each finding is counted under a folder that holds it.
type folders struct {
	counts map[string]int64 // a name ends with a slash
	lossy  bool             // a folder may lack findings that it has given up earlier
}

type folderCount struct {
	Folder string `json:"folder"`
	Count  int64  `json:"count"`
}

func parentOf(folder string) string {
	return folder[:strings.LastIndexByte(strings.TrimRight(folder, "/"), '/')+1]
}

func (f *folders) add(folder string, n int64) {
	if len(folder) > maxField {
		folder = parentOf(folder[:maxField])
	}
	for strings.Count(folder, "/") > maxFolderDepth {
		folder = parentOf(folder)
	}
	addCount(&f.counts, folder, n)
}

func (f *folders) merge(other *folders) {
	for folder, n := range other.counts {
		addCount(&f.counts, folder, n)
	}
	f.lossy = f.lossy || other.lossy
	if len(f.counts) > maxRanked {
		f.counts, f.lossy = f.folded(maxRanked/2), true
	}
}

func (f *folders) total() (sum int64) {
	for _, n := range f.counts {
		sum += n
	}
	return sum
}

// folded returns the counts of at most so many folders. A folder is folded into its parent only when none is left below it.
func (f *folders) folded(most int) map[string]int64 {
	counts := maps.Clone(f.counts)
	below := map[string]int{} // how many folders, directly below this one, have or lead to findings
	for folder := range counts {
		for folder != anyFolder {
			folder = parentOf(folder)
			_, hasCount := counts[folder]
			if below[folder]++; below[folder] > 1 || hasCount {
				break
			}
		}
	}
	var leaves []folderCount
	for folder, n := range counts {
		if below[folder] == 0 {
			leaves = append(leaves, folderCount{folder, n})
		}
	}
	slices.SortFunc(leaves, mostFirst)
	for len(counts) > most {
		least := leaves[len(leaves)-1]
		leaves = leaves[:len(leaves)-1]
		parent := parentOf(least.Folder)
		delete(counts, least.Folder)
		counts[parent] += least.Count
		if below[parent]--; below[parent] == 0 {
			leaf := folderCount{parent, counts[parent]}
			i, _ := slices.BinarySearchFunc(leaves, leaf, mostFirst)
			leaves = slices.Insert(leaves, i, leaf)
		}
	}
	return counts
}

func mostFirst(a, b folderCount) int {
	return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Folder, b.Folder))
}

// top lists at most so many folders, which together have all the findings.
func (f *folders) top(most int) []folderCount {
	top := []folderCount{}
	for folder, n := range f.folded(most) {
		top = append(top, folderCount{folder, n})
	}
	slices.SortFunc(top, mostFirst)
	return top
}

// folderRow is a folder on the page.
type folderRow struct {
	folderCount
	Width float64 // of its bar, in percent
}

func (f *folders) rows(most int) (rows []folderRow) {
	top := f.top(most)
	for _, c := range top {
		rows = append(rows, folderRow{c, max(rounded(100*float64(c.Count)/float64(top[0].Count)), 1)})
	}
	return rows
}

// savedFolders is the counts by folder, as a summary holds them.
type savedFolders struct {
	Values   []folderCount `json:"values"`
	Complete bool          `json:"complete"`
}

func (f *folders) saved() savedFolders {
	return savedFolders{f.top(maxSaved), !f.lossy && len(f.counts) <= maxSaved}
}

func (s savedFolders) restored() folders {
	f := folders{lossy: !s.Complete && len(s.Values) > 0}
	for _, c := range s.Values {
		if c.Count > 0 {
			f.add(c.Folder, c.Count)
		}
	}
	return f
}
