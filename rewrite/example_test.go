package rewrite_test

import (
	"encoding/xml"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/redate/redate/rewrite"
)

func ExampleCopy() {
	src := strings.NewReader("<date type='pub'><day>2</day><month>May</month><year>2003</year></date>")
	if _, err := rewrite.Copy(os.Stdout, src, rewrite.Options{AddISO: true}); err != nil {
		log.Fatal(err)
	}
	// Output: <date type='pub' iso-8601-date="2003-05-02"><day>02</day><month>05</month><year>2003</year></date>
}

func ExampleCopy_findings() {
	options := rewrite.Options{OnFinding: func(f rewrite.Finding) {
		fmt.Printf("%d:%d: %s: %s\n", f.Line, f.Column, f.Kind, f.Message)
	}}
	if _, err := rewrite.Copy(nil, strings.NewReader("<date><month>Augst</month></date>"), options); err != nil {
		log.Fatal(err)
	}
	// Output: 1:7: unknown: month "Augst" is no known spelling
}

func ExampleNewTokenReader() {
	src := xml.NewDecoder(strings.NewReader("<date><day>1er</day><month>février</month></date>"))
	var date struct {
		Day   int `xml:"day"`
		Month int `xml:"month"`
	}
	if err := xml.NewTokenDecoder(rewrite.NewTokenReader(src, rewrite.Options{})).Decode(&date); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", date)
	// Output: {Day:1 Month:2}
}

func ExampleReadSpellings() {
	spellings, err := rewrite.ReadSpellings(strings.NewReader("spelling,month\nAugst,8\n"))
	if err != nil {
		log.Fatal(err)
	}
	if _, err := rewrite.Copy(os.Stdout, strings.NewReader("<month>Augst</month>"), rewrite.Options{Spellings: spellings}); err != nil {
		log.Fatal(err)
	}
	// Output: <month>08</month>
}

func ExampleNewReader() {
	const article = `<?xml version="1.0" encoding="ISO-8859-1"?><article><title>On&nbsp;<i>E. coli</i></title><date><month>May</month></date></article>`
	var record struct {
		Title struct {
			XML string `xml:",innerxml"`
		} `xml:"title"`
		Month string `xml:"date>month"`
	}
	d := xml.NewDecoder(rewrite.NewReader(strings.NewReader(article), rewrite.Options{}))
	d.Strict, d.Entity = false, xml.HTMLEntity
	d.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		enc, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return enc.NewDecoder().Reader(r), nil
	}
	err := d.Decode(&record)
	fmt.Println(record.Title.XML, record.Month, err)
	// Output: On&nbsp;<i>E. coli</i> 05 <nil>
}

func ExampleParseDate() {
	date := rewrite.ParseDate("1998 Dec-1999 Jan", rewrite.Options{})
	fmt.Println(date.Year, date.Start, date.End)
	// Output: 1998 1998-12 1999-01
}
