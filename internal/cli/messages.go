package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite/bulk"
	"github.com/redate/redate/tokens"
)

func (a *app) showError(source bulk.Source, cause error) {
	where := escape.Where(source.Path, source.Member)
	if fault, hasPlace := errors.AsType[*tokens.Error](cause); hasPlace {
		a.console.Error("%s:%d:%d: %s", where, fault.Line, fault.Column, fault.Reason)
	} else {
		a.console.Error("%s: %v", where, cause)
	}
}

func (a *app) showWarning(source bulk.Source, message string) {
	a.console.Warn(escape.Where(source.Path, source.Member), message)
}

// showNotice warns of a stale checksum file, and lists a dry run's steps on stdout.
func (a *app) showNotice(n pool.Notice) {
	var verb string
	switch n.Kind {
	case destination.Stale:
		a.console.Alert(n.Name, n.Reason)
		return
	case destination.WouldWrite:
		verb = "write"
	case destination.WouldReplace:
		verb = "replace"
	case destination.WouldDelete:
		verb = "delete"
	default:
		return
	}
	if _, err := fmt.Fprintf(a.console.Beside(os.Stdout), "would %s %s\n", verb, escape.Line(n.Name)); err != nil {
		a.console.Error("%v", cannotList(err))
	}
}
