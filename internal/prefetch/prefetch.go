// Package prefetch asks the processor to load memory that will soon be needed, and does not wait for it.
// A request is only a hint: it cannot fault or change any result, and on other processors than amd64 and arm64
// it does nothing.
package prefetch

import "unsafe"

// reach is the most bytes that one call of span can cover, wherever they lie in their cache lines.
const reach = 128

// Value asks for the first 128 bytes of v, so a large struct should begin with what is used most.
func Value[T any](v *T) { span(uintptr(unsafe.Pointer(v)), min(unsafe.Sizeof(*v), reach)) }

// Slice asks for the first 256 bytes of s. The processor follows a longer scan by itself.
func Slice[T any](s []T) {
	at := uintptr(unsafe.Pointer(unsafe.SliceData(s)))
	if span(at, reach); uintptr(len(s))*unsafe.Sizeof(s[0]) > reach {
		span(at+reach, reach)
	}
}

// Behind asks for the start of the value that an interface holds. I must be an interface type, whose second word
// points to that value.
func Behind[I any](i *I) {
	const smallStruct = 48
	span((*[2]uintptr)(unsafe.Pointer(i))[1], smallStruct)
}
