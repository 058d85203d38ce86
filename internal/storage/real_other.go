//go:build !windows

package storage

import "path/filepath"

func realName(name string) (string, error) { return filepath.EvalSymlinks(name) }

func withoutAliases(name string) string { return name }
