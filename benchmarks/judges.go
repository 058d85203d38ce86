package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// eachRow gives each row of a CSV file as the values of some columns, joined.
func eachRow(file string, columns []string, take func(row string)) {
	f, err := os.Open(file)
	check(err)
	defer f.Close()
	r := csv.NewReader(f)
	header, err := r.Read()
	check(err)
	values := make([]string, len(columns))
	for {
		cells, err := r.Read()
		if err == io.EOF {
			return
		}
		check(err)
		for i, column := range columns {
			values[i] = cells[slices.Index(header, column)]
		}
		take(strings.Join(values, ","))
	}
}

func sameDates(own, peer string) error {
	return sameRows(own, peer, "pmid", "pmcid", "doi", "element", "type", "in_citation", "year", "start", "end", "first_day", "last_day", "problem")
}

func sameRecords(own, peer string) error {
	return sameRows(own, peer, "pmid", "pmcid", "doi", "journal", "issn", "version", "deleted", "electronic", "print", "received", "accepted", "published", "year")
}

// sameRows wants two tables to agree on 99 rows in 100. A script cannot
// do better, since it reads only the common ways to write a date.
func sameRows(own, peer string, columns ...string) error {
	unmatched := map[string]int{}
	var ownRows, peerRows, matched int
	eachRow(own, columns, func(row string) {
		ownRows++
		unmatched[row]++
	})
	eachRow(peer, columns, func(row string) {
		peerRows++
		if unmatched[row] > 0 {
			unmatched[row]--
			matched++
		}
	})
	summary := fmt.Sprintf("redate gives %d rows and the script %d, and they agree on %d", ownRows, peerRows, matched)
	if matched == 0 || 100*matched < 99*max(ownRows, peerRows) {
		return fmt.Errorf("the tables differ: %s", summary)
	}
	log.Print("  ", summary)
	return nil
}

// tenTimesTheRows judges the tables of ten copies of a text and of one copy.
func tenTimesTheRows(count func(file string) int64) func(own, tenth string) error {
	return func(own, tenth string) error {
		many, few := count(own), count(tenth)
		if few == 0 || many != 10*few {
			return fmt.Errorf("redate gives %d rows for one copy of the text, and %d for ten", few, many)
		}
		return nil
	}
}

// sameRowsInTables judges a directory of Parquet tables by the rows of one CSV table of the same inputs.
func sameRowsInTables(inputs int) func(own, peer string) error {
	return func(own, peer string) error {
		var tables int
		var rows int64
		check(filepath.WalkDir(own, func(name string, _ fs.DirEntry, err error) error {
			if filepath.Ext(name) == ".parquet" {
				tables, rows = tables+1, rows+parquetRows(name)
			}
			return err
		}))
		if want := csvRows(peer); tables != inputs || rows != want || want == 0 {
			return fmt.Errorf("redate gives %d tables with %d rows, for %d inputs with %d rows in CSV", tables, rows, inputs, want)
		}
		return nil
	}
}

func csvRows(file string) (rows int64) {
	eachRow(file, nil, func(string) { rows++ })
	return rows
}

func parquetRows(file string) int64 {
	f, err := os.Open(file)
	check(err)
	defer f.Close()
	table, err := parquet.OpenFile(f, sizeOf(file))
	check(err)
	return table.NumRows()
}
