package checksum

import (
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"testing"
)

// FuzzParse holds that a rewritten file states the new sum, and differs in nothing else.
func FuzzParse(f *testing.F) {
	old := md5.Sum(nil)
	for _, form := range []string{"MD5(a.gz)= %x\n", "\ufeffMD5 (b.gz) = %X\r\n", "%x *./a.gz", "%x", "%x  b.gz\n%[1]x  a.gz\n", "<html>%x"} {
		f.Add(fmt.Sprintf(form, old))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Parse(text, "a.gz")
		if err != nil {
			return
		}
		hash := sha256.Sum256([]byte(text))
		sum := hash[:(file.sum.to-file.sum.from)/2]
		rewritten := file.With(sum, "a.gz")
		again, err := Parse(rewritten, "a.gz")
		if err != nil || !again.Matches(sum) || rewritten[:file.sum.from] != text[:file.sum.from] || rewritten[file.sum.to:] != text[file.sum.to:] {
			t.Errorf("%q became %q (%v)", text, rewritten, err)
		}
	})
}
