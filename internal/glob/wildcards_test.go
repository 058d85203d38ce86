package glob

import (
	"errors"
	"io/fs"
	"path"
	"strings"
	"testing"
	"testing/fstest"
)

// drive returns a small drive C:, whose root is the working directory. Its directory "locked" cannot be listed.
func drive() Files {
	files := fstest.MapFS{"dump/link": {Mode: fs.ModeSymlink, Data: []byte("sub")}}
	for name := range strings.FieldsSeq(`top.xml dump/a.xml dump/B.XML dump/a1.xml dump/a[1].xml dump/é.xml dump/c.xmlx dump/.hidden.xml
		dump/.git/h.xml dump/sub/a.xml dump/sub/deep/d.xml dump/{x}/e.xml other/locked/f.xml`) {
		files[name] = new(fstest.MapFile)
	}
	inside := func(name string) string {
		if _, rest, hasDrive := strings.Cut(name, ":"); hasDrive {
			name = rest
		}
		return path.Clean("./" + Windows.ToSlash(name))
	}
	return Files{
		Stat: func(name string) (fs.FileInfo, error) { return files.Stat(inside(name)) },
		ReadDir: func(name string) ([]fs.DirEntry, error) {
			if path.Base(inside(name)) == "locked" {
				return nil, fs.ErrPermission
			}
			return files.ReadDir(inside(name))
		},
	}
}

func TestExpand(t *testing.T) {
	const itself = ""
	for pattern, want := range map[string]string{
		`*.xml`:             `top.xml`,
		`dump\*.xml`:        `dump\B.XML dump\a.xml dump\a1.xml dump\a[1].xml dump\é.xml`,
		`dump/?.XML`:        `dump/B.XML dump/a.xml dump/é.xml`,
		`dump\É*`:           `dump\é.xml`,
		`dump\a[1]*`:        `dump\a[1].xml`,
		`dump\{x}*\*`:       `dump\{x}\e.xml`,
		`dump\.*.xml`:       `dump\.hidden.xml`,
		`dump\*\`:           `dump\link\ dump\sub\ dump\{x}\`,
		`dump\*\a.xml`:      `dump\link\a.xml dump\sub\a.xml`,
		`d*\sub\deep\*`:     `dump\sub\deep\d.xml`,
		`dump\**\?.xml`:     `dump\B.XML dump\a.xml dump\sub\a.xml dump\sub\deep\d.xml dump\{x}\e.xml dump\é.xml`,
		`dump\**\**\d.xml`:  `dump\sub\deep\d.xml`,
		`dump\sub\**`:       `dump\sub\a.xml dump\sub\deep`,
		`dump\.\s*\..\b*`:   `dump\.\sub\..\B.XML`,
		`C:t*`:              `C:top.xml`,
		`C:\t*`:             `C:\top.xml`,
		`C://t*`:            `C://top.xml`,
		`\\?\C:\dump\b*`:    `\\?\C:\dump\B.XML`,
		`\\?\C:\dump\a.xml`: itself,
		`dump\a[1].xml`:     itself,
		`dump\*.none`:       itself,
		`none\*`:            itself,
		`top.xml\*`:         itself,
		`s3://dump/*.xml`:   itself,
		`-`:                 itself,
	} {
		if want == itself {
			want = pattern
		}
		matches, err := Expand(pattern, drive())
		if got := strings.Join(matches, " "); got != want || err != nil {
			t.Errorf("%s:\n got %s, %v\nwant %s", pattern, got, err, want)
		}
	}
}

func TestExpandHidesNoDirectoryThatCannotBeListed(t *testing.T) {
	for _, pattern := range []string{`other\locked\*`, `*\*\*.xml`, `**\f.xml`} {
		if matches, err := Expand(pattern, drive()); !errors.Is(err, fs.ErrPermission) {
			t.Errorf("%s gives %q, %v", pattern, matches, err)
		}
	}
}

func TestHasWildcard(t *testing.T) {
	for path, want := range map[string]bool{
		`a?`: true, `\\?\C:\*`: true, `\\server\share\*`: true,
		`a[1]`: false, `\\?\C:\a`: false, `//?/UNC/server/share`: false, `\??\C:\a`: false, `s3://bucket/a*`: false,
	} {
		if got := HasWildcard(path); got != want {
			t.Errorf("%s has a wildcard: %v, want %v", path, got, want)
		}
	}
}
