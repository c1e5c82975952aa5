package spatial

// Sets groups numbers, such as those of boxes that overlap. It is a union-find.
type Sets []int32

// NewSets returns 0 to n-1, each in a set of its own.
func NewSets(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Find returns the lowest number in the set of i.
func (s Sets) Find(i int) int {
	for int(s[i]) != i {
		s[i] = s[s[i]]
		i = int(s[i])
	}
	return i
}

// Join merges the sets of i and j, and reports whether they were two.
func (s Sets) Join(i, j int) bool {
	i, j = s.Find(i), s.Find(j)
	s[max(i, j)] = int32(min(i, j))
	return i != j
}
