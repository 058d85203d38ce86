package testkit

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/redate/redate/internal/storage"
)

// Files maps relative paths to content.
type Files map[string]string

// Write returns a new directory, without links in its name, that holds the files.
func (files Files) Write(t testing.TB) string {
	dir := storage.Resolve(t.TempDir())
	for name, content := range files {
		Must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		Must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	return dir
}

// ReadFiles returns the regular files under a directory, which need not exist.
func ReadFiles(dir string) Files {
	files := Files{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			content, _ := os.ReadFile(filepath.Join(dir, name))
			files[name] = string(content)
		}
		return nil
	})
	return files
}

// AreIn ends the test unless a directory holds just these files.
func (files Files) AreIn(t testing.TB, dir string) {
	t.Helper()
	Same(t, dir, fmt.Sprintf("%q", ReadFiles(dir)), fmt.Sprintf("%q", files))
}
