// Package console writes errors, warnings and the progress bar to stderr.
package console

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/redate/redate/internal/text/columns"
	"github.com/redate/redate/internal/text/escape"
)

// sentenceLines is the most that one sentence of a summary takes.
const sentenceLines = 4

// Console is safe for concurrent use.
type Console struct {
	Out   io.Writer
	Quiet bool // only errors are shown

	mu  sync.Mutex
	bar *progressbar.ProgressBar
}

// IsTerminal reports whether a file is a terminal.
func IsTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Error shows a failure.
func (c *Console) Error(format string, args ...any) { c.line(fmt.Sprintf(format, args...)) }

// Say shows a sentence of a summary, in a few lines of a terminal's width.
func (c *Console) Say(format string, args ...any) {
	if !c.Quiet {
		fmt.Fprintln(c.Out, columns.Wrap(escape.Line(fmt.Sprintf(format, args...)), sentenceLines))
	}
}

// Note shows a line that is no part of a summary, and is never cut.
func (c *Console) Note(format string, args ...any) {
	if !c.Quiet {
		fmt.Fprintln(c.Out, escape.Line(fmt.Sprintf(format, args...)))
	}
}

// Warn shows something that is no failure.
func (c *Console) Warn(where, message string) {
	if !c.Quiet {
		c.Alert(where, message)
	}
}

// Alert shows a warning that Quiet does not hide.
func (c *Console) Alert(where, message string) { c.line(where + ": warning: " + message) }

func (c *Console) line(message string) {
	c.Aside(func() { fmt.Fprintf(c.Out, "redate: %s\n", escape.Line(message)) })
}

// Aside takes the bar off the screen while write runs.
func (c *Console) Aside(write func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	write()
}

// Beside returns a writer to a stream that may share the screen with the bar.
func (c *Console) Beside(stream *os.File) io.Writer {
	if !IsTerminal(stream) {
		return stream
	}
	return besideBar{c, stream}
}

type besideBar struct {
	console *Console
	stream  io.Writer
}

func (b besideBar) Write(p []byte) (n int, err error) {
	b.console.Aside(func() { n, err = b.stream.Write(p) })
	return n, err
}
