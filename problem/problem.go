// Package problem describes what was wrong, assumed or skipped in a user's input.
// Start at [Problem].
package problem

import (
	"errors"
	"fmt"

	"nfpd/geom"
)

// Severity tells whether the input was rejected.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Code names a kind of problem, for programs to match on.
type Code string

// The codes. docs/files.md gives the cure for each.
const (
	Unreadable   Code = "unreadable"
	Limit        Code = "limit"
	OpenContour  Code = "open-contour"
	NoOutline    Code = "no-outline"
	Crossing     Code = "crossing"
	Frame        Code = "frame"
	Sliver       Code = "sliver"
	UnitsAssumed Code = "units-assumed"
	OddSize      Code = "odd-size"
	TooLarge     Code = "too-large"
	Healed       Code = "healed"
	Skipped      Code = "skipped"
	OpenLine     Code = "open-line"
	Order        Code = "order"
	Settings     Code = "settings"
	Narrow       Code = "narrow"
	Lead         Code = "lead"
	Rapid        Code = "rapid"
	Tabs         Code = "tabs"
	Stock        Code = "stock"
	Colors       Code = "colors"
	Counterbore  Code = "counterbore"
	Internal     Code = "internal"
)

// Problem is one finding. As an error it is returned by value.
type Problem struct {
	Severity Severity
	Code     Code
	File     string       // empty where the finder does not know it
	Cause    string       // what was found
	Cure     string       // what the user can do; may be empty
	Places   []geom.Point // where in the drawing, in millimetres
}

// Reject returns an error whose cause is formatted as by fmt.Sprintf.
func Reject(code Code, format string, args ...any) Problem {
	return Problem{Severity: Error, Code: code, Cause: fmt.Sprintf(format, args...)}
}

// Warn returns a warning whose cause is formatted as by fmt.Sprintf.
func Warn(code Code, format string, args ...any) Problem {
	return Problem{Severity: Warning, Code: code, Cause: fmt.Sprintf(format, args...)}
}

// From returns the Problem in err, or else a rejection with the given code and err's text.
func From(err error, otherwise Code) Problem {
	if p, ok := errors.AsType[Problem](err); ok {
		return p
	}
	return Reject(otherwise, "%v", err)
}

// Fix returns p with a cure.
func (p Problem) Fix(cure string) Problem {
	p.Cure = cure
	return p
}

// At returns p with the places that it concerns.
func (p Problem) At(places ...geom.Point) Problem {
	p.Places = places
	return p
}

// In returns p with the file that it concerns.
func (p Problem) In(file string) Problem {
	p.File = file
	return p
}

// Message returns the cause and the cure.
func (p Problem) Message() string {
	if p.Cure == "" {
		return p.Cause
	}
	return p.Cause + "; " + p.Cure
}

// Error returns the file, the cause and the cure.
func (p Problem) Error() string {
	if p.File == "" {
		return p.Message()
	}
	return p.File + ": " + p.Message()
}
