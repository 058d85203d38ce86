package rewrite

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"strings"
	"testing"

	"github.com/redate/redate/internal/testkit"
)

func TestListsHaveEveryName(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "names.go", nil, 0)
	testkit.Must(t, err)
	declared := map[string][]string{}
	for n := range ast.Preorder(file) {
		if spec, isValue := n.(*ast.ValueSpec); isValue && spec.Type != nil {
			name := fmt.Sprint(spec.Type)
			declared[name] = append(declared[name], strings.Trim(spec.Values[0].(*ast.BasicLit).Value, `"`))
		}
	}
	listed := map[string]string{"Kind": fmt.Sprint(Kinds()), "Remedy": fmt.Sprint(Remedies()), "Rule": fmt.Sprint(Rules())}
	if fmt.Sprint(declared) != fmt.Sprint(listed) {
		t.Errorf("the constants are %v\nthe lists are     %v", declared, listed)
	}
}
