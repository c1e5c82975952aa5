package orbital

// stopID names a stop by two slides that cross there, the same two however it is reached.
type stopID struct{ first, second int32 }

// stopID returns the lowest-numbered touching slide, and the lowest that is not parallel to it.
func (o *orbit) stopID() stopID {
	id := stopID{o.touching[0].slide, int32(len(o.slides))}
	for _, c := range o.touching[1:] {
		id.first = min(id.first, c.slide)
	}
	for _, c := range o.touching {
		if c.slide < id.second && cross(o.slides[id.first].d, o.slides[c.slide].d) != 0 {
			id.second = c.slide
		}
	}
	return id
}

// anySlide, in place of a slide's number, matches every way out of a stop.
const anySlide = -1

// walked is the set of moves already made, as a linked list for each slide.
type walked struct {
	heads []int32 // 1 + the newest entry whose stop has that first slide
	marks []mark
}

type mark struct{ second, slide, next int32 }

func (w *walked) reset() { w.marks = w.marks[:0] }

func (w *walked) add(stop stopID, slide int32, slides int) {
	if len(w.marks) == 0 { // most pairs never get here
		w.heads = resize(w.heads, slides)
		clear(w.heads)
	}
	w.marks = append(w.marks, mark{stop.second, slide, w.heads[stop.first]})
	w.heads[stop.first] = int32(len(w.marks))
}

func (w *walked) has(stop stopID, slide int32) bool {
	if len(w.marks) == 0 {
		return false
	}
	for i := w.heads[stop.first]; i != 0; i = w.marks[i-1].next {
		if m := w.marks[i-1]; m.second == stop.second && (slide == anySlide || slide == m.slide) {
			return true
		}
	}
	return false
}
