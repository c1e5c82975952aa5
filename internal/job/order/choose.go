package order

import (
	"path"
	"slices"
	"strings"

	"nfpd/internal/base/text"
	"nfpd/problem"
)

// list is a spreadsheet among a job's files.
type list struct {
	File
	rows  []row
	named map[int]bool // the drawings that its rows can mean
	err   error        // why it cannot be read
}

func openList(f File, m *matcher) (l list, isReportCopy bool) {
	l = list{File: f, named: map[int]bool{}}
	if ext := extension(f.Name); slices.Contains(unreadTypes, ext) {
		l.err = problem.Reject(problem.Order, "%s spreadsheets are not read", strings.ToUpper(ext[1:])).Fix("save it as XLSX or CSV")
		return l, false
	}
	data, err := f.Read()
	if l.err = err; err != nil || isReport(data) {
		return l, err == nil
	}
	dir := path.Dir(f.Name)
	l.rows, l.err = readList(data, func(name string) bool { return len(m.find(dir, name)) > 0 })
	for _, r := range l.rows {
		for _, i := range m.find(dir, r.cells[fileColumn]) {
			l.named[i] = true
		}
	}
	return l, false
}

// isSure reports whether a spreadsheet is beyond doubt meant as a parts list.
func (l list) isSure() bool {
	return len(l.named) > 0 || isNamedList(l.Name) && !slices.Contains(unreadTypes, extension(l.Name))
}

// competesWith reports whether two lists could be versions of one. Each folder may have its own.
func (l list) competesWith(other list) bool {
	if path.Dir(l.Name) == path.Dir(other.Name) {
		return true
	}
	for i := range l.named {
		if other.named[i] && (!isNamedList(l.Name) || !isNamedList(other.Name)) {
			return true
		}
	}
	return false
}

// chooseLists returns the lists that give the job's quantities, and the spreadsheets that may be about something else.
// An error means that the quantities are in a list, and cannot be told.
func (o *Order) chooseLists(files []File, m *matcher) (chosen, aside []list, err error) {
	var all []list
	for _, f := range files {
		if l, isReportCopy := openList(f, m); isReportCopy {
			o.Problems = append(o.Problems, problem.Warn(problem.Skipped, "it is the report of an earlier job, not a parts list, and is passed over").In(f.Name))
		} else {
			all = append(all, l)
		}
	}
	anySure := slices.ContainsFunc(all, list.isSure)
	for _, l := range all {
		if !l.isSure() && (anySure || !isHeaded(l.err)) {
			aside = append(aside, l)
			continue
		}
		if l.err != nil {
			return nil, nil, problem.From(l.err, problem.Order).In(l.Name)
		}
		rival := slices.IndexFunc(chosen, l.competesWith)
		switch {
		case rival < 0:
			chosen = append(chosen, l)
		case !slices.EqualFunc(l.rows, chosen[rival].rows, func(a, b row) bool { return a.cells == b.cells && (a.doubt == nil) == (b.doubt == nil) }):
			return nil, nil, problem.Reject(problem.Order, "%s is a parts list too, and they differ", text.Quote(chosen[rival].Name)).
				Fix("keep one, or send them as separate jobs").In(l.Name)
		}
	}
	return chosen, aside, nil
}

// reportAside names the spreadsheets that are not used. If some drawing's quantity is only guessed, one of them may hold it.
func (o *Order) reportAside(aside []list, guessed bool) {
	for _, l := range aside {
		why := problem.Reject(problem.Order, "it names none of the job's drawings").Fix("correct the names")
		if l.err != nil {
			why = problem.From(l.err, problem.Order)
		}
		p := problem.Warn(problem.Skipped, "it is passed over: %s", why.Cause)
		if guessed || isHeaded(l.err) && l.err != nil && slices.Contains(listTypes, extension(l.Name)) {
			p = problem.Reject(problem.Order, "it may hold quantities, and is not read: %s", why.Cause)
		}
		o.Problems = append(o.Problems, p.Fix("if it is a parts list, "+why.Cure+"; if not, take it out of the job").In(l.Name))
	}
}
