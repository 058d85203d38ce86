package sheet

import "testing"

var guarded = map[string]string{
	"": "", "May": "May", "1-2": "1-2", "'99": "'99", "'": "'", "a=b": "a=b",
	"=1+1": "'=1+1", "+1": "'+1", "-": "'-", "@SUM(A1)": "'@SUM(A1)", "＝1": "'＝1",
	"a;=1;b": "a;'=1;b", "a; b": "a; b", ";'-1": ";''-1",
	" =1": "' =1", "\t=1": "'\t=1", "\r\n=1": "'\r\n=1", "'=1": "''=1", "' '=1": "'' '=1",
}

func TestGuard(t *testing.T) {
	for text, want := range guarded {
		if got := Guard(text); got != want {
			t.Errorf("Guard(%q) = %q, want %q", text, got, want)
		}
	}
}

func FuzzUnguardUndoesGuard(f *testing.F) {
	for text := range guarded {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got := Unguard(Guard(text)); got != text {
			t.Fatalf("%q came back as %q", text, got)
		}
	})
}
