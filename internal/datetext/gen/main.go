// Command gen writes names.tsv from the npm package cldr-dates-full:
//
//	npm pack cldr-dates-full@48.2.0 && tar xf cldr-dates-full-48.2.0.tgz
//	go run ./internal/datetext/gen package > internal/datetext/names.tsv
//
// The first line lists the languages. Each row after it holds a name without
// accents, the name with them, its month (0 for a quarter) and the locales that
// use it. Rows are sorted for binary search.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/redate/redate/internal/datetext/fold"
)

type name struct {
	lower string
	month int
}

type names map[name]bool

// forms is indexed by context, width and number.
type forms map[string]map[string]map[string]string

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: gen CLDR_DATES_FULL_DIR")
	}
	locales, err := readLocales(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	users := map[name][]string{}
	languages := map[string]bool{}
	add := func(locale string, list names) {
		base, _, _ := strings.Cut(locale, "-")
		languages[base] = true
		for n := range list {
			users[n] = append(users[n], locale)
		}
	}
	for locale, list := range locales {
		if i := strings.LastIndexByte(locale, '-'); i < 0 || !maps.Equal(list, locales[locale[:i]]) {
			add(locale, list)
		}
	}
	for locale, list := range bibliographicNames() {
		add(locale, list)
	}
	var rows []string
	for n, list := range users {
		slices.Sort(list)
		rows = append(rows, fmt.Sprintf("%s\t%s\t%d\t%s\n", fold.Bare(n.lower), n.lower, n.month, strings.Join(slices.Compact(list), " ")))
	}
	slices.Sort(rows)
	fmt.Printf(" %s \n%s", strings.Join(slices.Sorted(maps.Keys(languages)), " "), strings.Join(rows, ""))
}

func readLocales(dir string) (map[string]names, error) {
	files, _ := filepath.Glob(filepath.Join(dir, "main", "*", "ca-gregorian.json"))
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no main/*/ca-gregorian.json", dir)
	}
	locales := map[string]names{}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		var doc struct {
			Main map[string]struct {
				Dates struct {
					Calendars struct {
						Gregorian struct{ Months, Quarters forms }
					}
				}
			}
		}
		if err := json.Unmarshal(data, &doc); err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		for locale, content := range doc.Main {
			calendar := content.Dates.Calendars.Gregorian
			locales[strings.ToLower(locale)] = collect(calendar.Months, calendar.Quarters)
		}
	}
	return locales, nil
}

var numeral = regexp.MustCompile(`^([0-9]+|[ivx]+)$`)

func collect(months, quarters forms) names {
	list := names{}
	for _, context := range []string{"format", "stand-alone"} {
		for _, width := range []string{"wide", "abbreviated"} {
			for key, text := range months[context][width] {
				number, _, _ := strings.Cut(key, "-") // as in "1-alt-variant"
				month, _ := strconv.Atoi(number)
				list[name{lower(text), month}] = true
			}
			for _, text := range quarters[context][width] {
				if !numeral.MatchString(lower(text)) {
					list[name{lower(text), 0}] = true
				}
			}
		}
	}
	return list
}

func lower(text string) string { return fold.Lower(fold.Clean(text)) }
