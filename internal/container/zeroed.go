package container

// Zeroed returns a slice of n zero values, in the memory of s if it is large enough.
func Zeroed[S ~[]T, T any](s S, n int) S {
	if cap(s) < n {
		return make(S, n)
	}
	s = s[:n]
	clear(s)
	return s
}
