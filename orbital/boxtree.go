package orbital

import (
	"math/bits"
	"slices"

	"nfpd/internal/base/spatial"
)

// box is a coarse bounding box in four 15-bit lanes: least x, least y, and the
// complements of greatest x and y. One subtraction then tests all four sides.
type box uint64

const (
	laneMax  = 1<<15 - 1
	allLanes = 0x7fff7fff7fff7fff
	guards   = 0x8000800080008000
)

// probe returns the form of b that hits takes.
func (b box) probe() uint64 { return (allLanes - bits.RotateLeft64(uint64(b), 32)) | guards }

// hits is 1 if b overlaps the probe's box, else 0. A number lets callers avoid a branch.
func (b box) hits(probe uint64) int {
	if (probe-uint64(b))&guards == guards {
		return 1
	}
	return 0
}

func (b box) union(c box) box {
	larger := ((b | guards) - c) & guards // the guard survives in lanes where b ≥ c
	larger -= larger >> 15
	return c&larger | b&^larger
}

// frame maps the points of a rectangle to lanes.
type frame struct {
	origin vec
	shift  uint8
}

// boxOf returns the box around two points of the frame's rectangle.
func (f frame) boxOf(p, q vec) box {
	lane := func(v int32) box { return box(uint32(v) >> (f.shift & 31)) }
	p, q = p.sub(f.origin), q.sub(f.origin)
	return lane(min(p.x, q.x)) | lane(min(p.y, q.y))<<16 |
		(lane(max(p.x, q.x))|lane(max(p.y, q.y))<<16^0x7fff7fff)<<32
}

const (
	fanout   = 16
	scanUpTo = 96 // a plain scan of this many boxes beats building a tree
)

// boxTree finds the boxes that overlap a given one.
type boxTree struct {
	frame  frame
	boxes  []box   // by number; the caller fills these in before build
	nodes  []box   // the boxes in Z order, then each level above them
	levels []int32 // where each level starts in nodes, and the end; empty for a plain scan
	ids    []int32
	keys   []uint64
}

// resize returns a slice of length n with any contents, in s's memory if it fits.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/2)
	}
	return s[:n]
}

func (t *boxTree) reset(lo, hi vec, n int) {
	size := hi.sub(lo)
	t.frame = frame{lo, uint8(max(0, bits.Len32(uint32(max(size.x, size.y)))-15))}
	t.boxes, t.levels = resize(t.boxes, n), t.levels[:0]
}

func (t *boxTree) build() {
	n := len(t.boxes)
	if n <= scanUpTo {
		return
	}
	t.keys, t.ids, t.nodes = resize(t.keys, 2*n), resize(t.ids, n), resize(t.nodes, n)
	keys := t.keys[:n]
	for i, b := range t.boxes {
		x, y := uint16(b)+laneMax-uint16(b>>32), uint16(b>>16)+laneMax-uint16(b>>48)
		keys[i] = uint64(spatial.ZOrder(x, y))<<32 | uint64(i)
	}
	for i, k := range spatial.SortByTopBits(keys, t.keys[n:]) {
		t.ids[i], t.nodes[i] = int32(uint32(k)), t.boxes[uint32(k)]
	}
	t.levels = append(t.levels, 0, int32(n))
	for level := t.nodes; len(level) > 2*fanout; {
		start := len(t.nodes)
		for group := range slices.Chunk(level, fanout) {
			b := group[0]
			for _, c := range group[1:] {
				b = b.union(c)
			}
			t.nodes = append(t.nodes, b)
		}
		level = t.nodes[start:]
		t.levels = append(t.levels, int32(len(t.nodes)))
	}
}

// near returns the numbers of the boxes that overlap b, reusing buf.
func (t *boxTree) near(buf []int32, b box) []int32 {
	probe := b.probe()
	if len(t.levels) == 0 {
		buf = resize(buf, len(t.boxes))
		n := 0
		for i, c := range t.boxes {
			buf[n] = int32(i)
			n += c.hits(probe)
		}
		return buf[:n]
	}
	// buf is a queue: each level's hits are appended behind those of the level above.
	buf = resize(buf, 2*len(t.nodes)+2)
	top := len(t.levels) - 2
	n := 0
	for i, c := range t.nodes[t.levels[top]:] {
		buf[n] = int32(i)
		n += c.hits(probe)
	}
	head := 0
	for depth := top - 1; depth >= 0; depth-- {
		level := t.nodes[t.levels[depth]:t.levels[depth+1]]
		parents := buf[head:n]
		head = n
		for _, parent := range parents {
			first := int(parent) * fanout
			for i, c := range level[first:min(first+fanout, len(level))] {
				buf[n] = int32(first + i)
				n += c.hits(probe)
			}
		}
	}
	for i, at := range buf[head:n] {
		buf[i] = t.ids[at]
	}
	return buf[:n-head]
}
