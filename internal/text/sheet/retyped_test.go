package sheet

import "testing"

func TestAsNumber(t *testing.T) {
	for text, want := range map[string]string{
		"08": "8", "00": "0", "0": "0", "+8": "8", "32.": "32", "8,00": "8", "10": "10",
		"": "", "1.5": "1.5", "1-2": "1-2", "May.": "May.", ".": ".",
	} {
		if got := AsNumber(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestLooksLikeDate(t *testing.T) {
	for _, cell := range []string{"1/2/2026", "05/02/03", "02.05.2003", "2003/5/2", "2-Jan", "02. Jan", "janv.-22", "Jul-22", "2-May-03", "1月2日", "37743", "2003-05-02 00:00:00"} {
		if !LooksLikeDate(cell) {
			t.Errorf("%q is not recognized", cell)
		}
	}
	for _, cell := range []string{"", "8", "2020", "2003-05-02", "2022-07", "2022-07-00", "1-2", "Jan-Mar", "2 May 2003", "May 2003", "19 a 25", "20030502", "keep"} {
		if LooksLikeDate(cell) {
			t.Errorf("%q is taken for a spreadsheet's date", cell)
		}
	}
}

func TestBecameDate(t *testing.T) {
	for _, c := range []struct {
		text, cell string
		want       bool
	}{
		{"2003-05-02", "5/2/2003", true}, {"2003-05-02", "02.05.03", true}, {"2003-05-02", "37743", true},
		{"1-2", "2-Jan", true}, {"1-2", "2026-01-02", true}, {"2022-07", "Jul-22", true}, {"May 2, 2003", "5/2/2003", true},
		{"2003-05-02", "2003-05-02", false}, {"2003-05-02", "5/3/2003", false}, {"2003-05-05", "5/2/2003", false},
		{"2003-05-02", "Friday, May 2, 2003", true}, {"2003-05-02", "June 2, 2003", false},
		{"Augst", "5/2/2003", false}, {"5", "5/2/2003", false}, {"1-2", "2-1", false},
	} {
		if got := BecameDate(c.text, c.cell); got != c.want {
			t.Errorf("%q as %q: got %v", c.text, c.cell, got)
		}
	}
}
