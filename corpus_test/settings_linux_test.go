package corpus_test

import "testing"

func TestSettingsFilesInTheDocs(t *testing.T) {
	t.Parallel()
	blocks := codeBlocks(t, "docs/settings.md", "toml")
	p := newPlace(t, tree{".redate.toml": blocks[0], "job.toml": blocks[1], "in/a.xml": before, "in/pom.xml": before})
	p.run("check", "in/").exits(1, "1 file (")
	p.run("--config", "job.toml", "in").exits(0, "2 files (2 changed)")
	p.run("undo", "--config", "job.toml").exits(0)
	p.holds("in", tree{"a.xml": before, "pom.xml": before})
}
