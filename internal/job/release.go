package job

import (
	"runtime/debug"
	"strings"
)

const modulePath = "github.com/redate/redate"

// Release returns redate's version as Go has recorded it, also inside another program.
func Release() string {
	info, found := debug.ReadBuildInfo()
	if !found {
		return ""
	}
	for _, module := range info.Deps {
		if module.Path == modulePath {
			return module.Version
		}
	}
	return strings.Trim(info.Main.Version, "()")
}
