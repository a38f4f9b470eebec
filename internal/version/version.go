// Package version tells which weir is running.
package version

import "runtime/debug"

// Release is the version of weir's module, which is not the main one in a program that adds policies.
func Release() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(build.Deps, &build.Main) {
			if module.Path == "github.com/weir-ndn/weir" && module.Replace == nil && module.Version != "" {
				return module.Version
			}
		}
	}
	return "(devel)"
}
