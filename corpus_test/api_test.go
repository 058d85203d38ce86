package corpus_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

// inAnotherModule runs the tests of a module that imports this checkout.
func inAnotherModule(t *testing.T, files tree) string {
	testkit.Long(t)
	root, err := filepath.Abs("..")
	must(t, err)
	// With redate's own requirements, Go needs no module that building the tests has not fetched.
	return newPlace(t, files).with("ROOT="+root, "GOPROXY=off").sh(`cp "$ROOT/go.mod" "$ROOT/go.sum" .; module=$(go list -m)
		go mod edit -module example.invalid/user -require "$module@v0.0.0" -replace "$module=$ROOT"
		go test -vet=off -v`)
}

func TestWholeJobFromAnotherModule(t *testing.T) {
	t.Parallel()
	examples, err := os.ReadFile("../rewrite/bulk/example_test.go")
	must(t, err)
	same(t, "examples that pass", strings.Count(inAnotherModule(t, tree{"example_test.go": string(examples)}), "--- PASS: Example"), 2)
}

// docsProgram has a function for each Go block of docs/api.md. Its test gives each file in the directory "in" to the block with NewReader.
func docsProgram(t *testing.T) string {
	program := `package user
import ("context"; "encoding/xml"; "io"; "log"; "os"; "testing"
	"golang.org/x/text/encoding/htmlindex"
	"github.com/redate/redate/rewrite"; "github.com/redate/redate/rewrite/bulk")
var (ctx context.Context; dst io.Writer; src io.Reader; article struct{ XMLName xml.Name })
func TestNewReader(t *testing.T) {
	t.Parallel()
	files, _ := os.ReadDir("in")
	for _, file := range files {
		f, _ := os.Open("in/" + file.Name())
		src = f
		if err := withNewReader(); err != nil { t.Errorf("%s: %v", file.Name(), err) }
		f.Close()
	}
	t.Log(len(files), "read")
}
`
	page, err := os.ReadFile("../docs/api.md")
	must(t, err)
	for _, block := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		name, code := "_", block[1]
		if strings.Contains(code, "rewrite.NewReader") {
			name = "withNewReader"
		}
		for _, declared := range regexp.MustCompile(`(?m)^(\w+)(?:, err)? :=`).FindAllStringSubmatch(code, -1) {
			code += "_ = " + declared[1] + "\n"
		}
		program += "func " + name + "() (err error) {{\n" + code + "return err }}\n"
	}
	return program
}

func TestTheGoExamplesInTheDocsBuild(t *testing.T) {
	t.Parallel()
	ran := inAnotherModule(t, tree{"docs_test.go": docsProgram(t), "in/a.xml": `<?xml version="1.0" encoding="latin1"?><a>&euml;&own;` + "\xe9</a>"})
	same(t, "the example has run", strings.Contains(ran, " 1 read"), true)
}

func TestCorpusIsReadByTheExampleInTheDocs(t *testing.T) {
	t.Parallel()
	files := tree{}
	for name, text := range articles(t) {
		files["in/"+strings.ReplaceAll(name, "/", "-")] = text
	}
	want := fmt.Sprint(" ", len(files), " read")
	files["docs_test.go"] = docsProgram(t)
	same(t, "all are read", strings.Contains(inAnotherModule(t, files), want), true)
}
