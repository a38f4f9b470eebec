//go:build amd64 || arm64

package prefetch

// span asks for the first, middle and last of so many bytes. Go has no other way to the instruction than assembly.
func span(at, size uintptr)
