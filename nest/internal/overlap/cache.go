package overlap

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"golang.org/x/sys/cpu"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/orbital"
)

// cacheBytes bounds the no-fit polygons that all threads keep.
const cacheBytes = 250 << 20

// An order of hugeKinds or more seldom meets a pair twice, and needs the memory for its parts; it keeps only hugeCacheBytes.
const hugeKinds, hugeCacheBytes = 1000, 48 << 20

// cache holds one thread's fields, built when first needed. Filling in a field
// writes to it, so threads share none.
type cache struct {
	m      *model.Model
	poses  uint64
	slots  []slot // by pair of poses; two pairs may take turns in one slot
	fields map[fieldKey]*kept
	loads  int64
	bytes  int
	limit  int
	work   int64            // in positions tried, or their equal in time
	_      cpu.CacheLinePad // keeps the next thread's cache off the line that work is on
}

// slot is a field as one pair of poses sees it: turned.
type slot struct {
	pair     uint64
	field    *field
	cos, sin float64
	// The same turn followed by the field's grid, so that a rough look-up reads only this and one cell.
	column, row [3]float32
	unit        float32
}

// into turns a vector from the sheet's axes to the field's.
func (s *slot) into(v geom.Point) geom.Point {
	return geom.Point{X: s.cos*v.X + s.sin*v.Y, Y: s.cos*v.Y - s.sin*v.X}
}

// outOf undoes into.
func (s *slot) outOf(v geom.Point) geom.Point {
	return geom.Point{X: s.cos*v.X - s.sin*v.Y, Y: s.cos*v.Y + s.sin*v.X}
}

type fieldKey struct {
	still, moving int32
	turn          int64
}

type kept struct {
	key    fieldKey
	field  *field
	loaded int64 // the count of loads when it last entered a slot
}

func newCache(m *model.Model, threads int) *cache {
	slots := 1 << min(18, bits.Len(uint(len(m.Poses)*len(m.Poses))))
	bytes := cacheBytes
	if len(m.Kinds) >= hugeKinds {
		bytes = hugeCacheBytes
	}
	return &cache{m: m, poses: uint64(len(m.Poses)), slots: make([]slot, slots), fields: map[fieldKey]*kept{}, limit: max(bytes/threads, 24<<20)}
}

// get returns the field for one pose moving round another. It is valid until the next call.
func (c *cache) get(still, moving int32) *slot {
	pair := uint64(moving)*c.poses + uint64(still) + 1
	s := &c.slots[pair&uint64(len(c.slots)-1)]
	if s.pair != pair {
		c.miss(s, pair)
	}
	return s
}

func (c *cache) miss(s *slot, pair uint64) {
	*s = c.load(&c.m.Poses[(pair-1)%c.poses], &c.m.Poses[(pair-1)/c.poses])
	s.pair = pair
}

// load uses two symmetries: turning both poses turns their polygon, and swapping them turns it by half.
func (c *cache) load(a, b *model.Pose) slot {
	var turn float64
	key := fieldKey{still: -1 - a.ID, moving: b.ID}
	if a.EdgeOf == nil {
		if a.Family.ID > b.Family.ID {
			a, b, turn = b, a, 180
		}
		turn, key = turn+a.Turn, fieldKey{a.Family.ID, b.Family.ID, model.TurnKey(b.Turn - a.Turn)}
	}
	k := c.fields[key]
	if k == nil {
		if c.bytes > c.limit {
			c.trim()
		}
		k = &kept{key: key, field: build(a, b)}
		c.fields[key], c.bytes = k, c.bytes+k.field.bytes()
		c.work += 20 + 3*int64(len(k.field.edges))
	}
	c.loads++
	k.loaded = c.loads
	f := k.field
	t := geom.Rotate(turn)
	s := slot{cos: t.A, sin: t.B, field: f, unit: float32(f.unit)}
	s.column = [3]float32{float32(s.cos * f.perCell.X), float32(s.sin * f.perCell.X), float32(-f.origin.X * f.perCell.X)}
	s.row = [3]float32{float32(-s.sin * f.perCell.Y), float32(s.cos * f.perCell.Y), float32(-f.origin.Y * f.perCell.Y)}
	return s
}

// trim drops the stalest eighth. Emptying the slots makes the fields still in use show it by being loaded again.
func (c *cache) trim() {
	clear(c.slots)
	for _, k := range slices.SortedFunc(maps.Values(c.fields), func(a, b *kept) int { return cmp.Compare(a.loaded, b.loaded) }) {
		if c.bytes <= c.limit-c.limit/8 {
			return
		}
		delete(c.fields, k.key)
		c.bytes -= k.field.bytes()
	}
}

// build makes the field of a pair. A pair too intricate to orbit is never let near, so the layout stays valid.
func build(a, b *model.Pose) *field {
	if a.EdgeOf != nil {
		region, err := orbital.InnerFit(a.EdgeOf.Edge, b.Family.Shape(b.Turn, model.Margined))
		if err != nil {
			return newField(nil, nil, geom.Box{Max: a.Hi})
		}
		return fieldOf(region, geom.Box{Max: a.Hi})
	}
	still, moving := a.Family.Box(0), b.Family.Box(b.Turn-a.Turn)
	box := geom.BoxOf(still.Min.Sub(moving.Max), still.Max.Sub(moving.Min))
	if model.TurnKey(b.Turn-a.Turn)%model.TurnKey(90) != 0 {
		box = box.Grow(1) // for rounding
	}
	growth := model.Own
	if a.Family.Shares != b.Family.Shares {
		growth = model.Spaced
	}
	region, err := orbital.NoFit(a.Family.Shape(0, growth), b.Family.Shape(b.Turn-a.Turn, growth))
	if err != nil {
		return newField([]geom.Ring{box.Ring()}, nil, box)
	}
	return fieldOf(region, box)
}
