// Package config reads and checks settings. docs/settings.md describes them.
// Start at the table in keys.go, and at [Config.For].
package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"nfpd/drawing"
	"nfpd/gcode"
	"nfpd/internal/base/text"
	"nfpd/internal/job/part"
)

// Settings are the values in force for one material of one job.
type Settings struct {
	Sheet    Sheet
	Nest     Nest
	Machine  gcode.Machine
	Cut      gcode.Settings
	Label    bool
	Import   Import
	Remnants Remnants
	Report   Report
	Watch    Watch
	HTTP     HTTP
	Material Material
}

// Sheet is the stock of a job with no material.
type Sheet struct {
	Width, Height, Margin float64
}

// Nest steers the search.
type Nest struct {
	Spacing       float64
	Rotations     Rotations
	Mirror        bool
	Time, MaxTime time.Duration
	Seed, Threads int
	Budget        int
}

// Import steers the readers.
type Import struct {
	Scale drawing.Options
	Parts part.Options
}

// Remnants says which offcuts are kept.
type Remnants struct {
	MinWidth float64 // 0 keeps none
	Crop     bool
}

// Paper is a page size.
type Paper string

// The page sizes.
const (
	A4     Paper = "a4"
	Letter Paper = "letter"
)

// Report steers the paperwork.
type Report struct {
	Paper      Paper
	Units      text.Units
	Currency   string
	HourlyRate float64
	Font       string
}

// Watch steers the hot folder.
type Watch struct {
	Settle, Batch, Poll, Stall time.Duration
}

// HTTP steers the page and the API.
type HTTP struct {
	Listen, TokenFile string
	Cert, Key         string // files
}

// Material is what a shop knows of one kind of sheet. Its name is empty for a job that names none.
type Material struct {
	Name               string
	Thickness, Density float64 // mm, and g/cm³
	Price              float64 // per kg
	Grain              bool
	Stock              []Stock
}

// Stock is one size of a material.
type Stock struct {
	Width, Height float64
	Count         int     // -1 for no limit
	Price         float64 // per sheet; if 0, by weight
}

// Weight returns the kilograms of an area in mm².
func (m Material) Weight(area float64) float64 { return area * m.Thickness * m.Density / 1e6 }

func defaults(p gcode.Process) Settings {
	return Settings{
		Sheet:    Sheet{2500, 1250, 10},
		Nest:     Nest{Time: 20 * time.Second, MaxTime: 10 * time.Minute, Seed: 1},
		Machine:  gcode.Machine{Dialect: gcode.LinuxCNC, MaxPower: 1000, RapidFeed: 10000, ProgramNumber: 1001, Templates: map[gcode.Block]string{}},
		Cut:      gcode.Defaults(p),
		Import:   Import{Scale: drawing.Options{Assume: drawing.Millimetre}, Parts: newPartOptions()},
		Remnants: Remnants{MinWidth: 300},
		Report:   Report{Paper: A4},
		Watch:    Watch{2 * time.Second, 5 * time.Second, 2 * time.Second, 10 * time.Minute},
		HTTP:     HTTP{Listen: "127.0.0.1:7171"},
	}
}

func newPartOptions() part.Options {
	return part.Options{Roles: part.Roles{
		Layers: map[part.Role][]string{}, Colors: map[part.Role][]drawing.Color{},
	}}
}

// Config is settings as they were given, in layers: the file, each material, --set, a job's own, and flags such as --time.
type Config struct {
	file, flags, job, pins []assignment
	materials              map[string][]assignment
	jobMaterial            string
}

// assignment is one value for one key.
type assignment struct {
	key    *key
	value  value
	origin string
}

// Materials returns the names of the materials, in order.
func (c *Config) Materials() []string { return slices.Sorted(maps.Keys(c.materials)) }

// FindMaterial returns a material's name as it is configured, whatever the case of the one given.
func (c *Config) FindMaterial(name string) (string, error) {
	if name == "" {
		return "", nil
	}
	for _, known := range c.Materials() {
		if strings.EqualFold(known, name) {
			return known, nil
		}
	}
	known := "none are set up: add [materials.NAME] to the settings"
	if len(c.materials) > 0 {
		known = "the known ones are " + strings.Join(c.Materials(), ", ")
	}
	return "", fmt.Errorf("the material %s is not known; %s", text.Quote(name), known)
}

// Base returns the settings for no material, which Load has already found sound.
func (c *Config) Base() Settings {
	s, _ := c.For("")
	return s
}

// For returns the settings for a material, or for none.
func (c *Config) For(material string) (Settings, error) {
	layers := [][]assignment{c.file, c.materials[material], c.flags, c.job, c.pins}
	// The process sets the defaults of much else, so it has to be known first.
	s := defaults(gcode.Laser)
	for range 2 {
		s = defaults(s.Cut.Process)
		s.Material.Name, s.Nest.Spacing = material, -1
		for n, layer := range layers {
			for _, a := range layer {
				if err := a.key.set(&s, a.value); err != nil {
					return s, fmt.Errorf("%s: %s %w", a.origin, a.key.name, err)
				}
				if n > 0 && (a.key.name == "sheet.width" || a.key.name == "sheet.height") {
					s.Material.Stock = nil // a size asked for outright replaces the material's
				}
			}
		}
	}
	s.derive(slices.Concat(layers...))
	if err := s.check(); err != nil {
		if material != "" {
			return s, fmt.Errorf("material %s: %w", material, err)
		}
		return s, err
	}
	return s, nil
}

// Change is a setting as a job.toml has it, and as it would be without.
type Change struct {
	Key, Value, Usual string
}

// JobChanges returns what the job's own settings change for any of some materials. sent is the material that the job came with.
func (c *Config) JobChanges(sent string, materials []string) (changes []Change) {
	if c.jobMaterial != "" && c.jobMaterial != sent {
		changes = append(changes, Change{"material", quote(c.jobMaterial), quote(sent)})
	}
	without := &Config{file: c.file, flags: c.flags, pins: c.pins, materials: c.materials}
	for _, m := range materials {
		// Both were found sound when they were loaded and used.
		now, _ := c.For(m)
		usual, _ := without.For(m)
		for _, a := range c.job {
			change := Change{a.key.name, a.key.show(&now), a.key.show(&usual)}
			// A size that equals the default still replaces the material's sizes.
			resized := strings.HasPrefix(change.Key, "sheet.") && change.Key != "sheet.margin" && !slices.Equal(now.Material.Stock, usual.Material.Stock)
			if resized && change.Value == change.Usual {
				change.Usual = "the material's sizes"
			}
			if change.Value != change.Usual && !slices.ContainsFunc(changes, func(o Change) bool { return o.Key == change.Key }) {
				changes = append(changes, change)
			}
		}
	}
	return changes
}

// Differences returns what an amended copy of c sets otherwise, with a prefix on each key.
func (c *Config) Differences(amended *Config, prefix string) (changes []Change) {
	usual, now := c.Base(), amended.Base()
	for _, a := range amended.job[len(c.job):] {
		if change := (Change{prefix + a.key.name, a.key.show(&now), a.key.show(&usual)}); change.Value != change.Usual {
			changes = append(changes, change)
		}
	}
	return changes
}

// derive fills in the defaults that follow from other values.
func (s *Settings) derive(given []assignment) {
	isSet := func(name string) bool {
		return slices.ContainsFunc(given, func(a assignment) bool { return a.key.name == name })
	}
	if s.Report.Units == "" {
		s.Report.Units = map[bool]text.Units{false: text.Millimetres, true: text.Inches}[s.Machine.Inches]
	}
	if s.Nest.Spacing < 0 {
		least := map[gcode.Process]float64{gcode.Laser: 5, gcode.Plasma: 8, gcode.Router: 2*s.Cut.Kerf + 4}[s.Cut.Process]
		s.Nest.Spacing = max(least, math.Ceil(s.Cut.Room()))
	}
	if s.Material.Thickness > 0 && !isSet("cut.depth") {
		s.Cut.Depth = s.Material.Thickness + 0.3
		if !isSet("cut.tab_height") {
			s.Cut.TabHeight = min(s.Cut.TabHeight, s.Cut.Depth/2)
		}
	}
	s.Cut.Thickness, s.Cut.Spots = s.Material.Thickness, s.Cut.Spots && s.Machine.CanSpot()
	if s.Material.Grain && len(s.Nest.Rotations.Only) == 0 {
		s.Nest.Rotations = Rotations{Only: []float64{0, 180}}
	}
	if len(s.Material.Stock) == 0 {
		s.Material.Stock = []Stock{{Width: s.Sheet.Width, Height: s.Sheet.Height, Count: -1}}
	}
}

func (s *Settings) check() error {
	var errs []error
	if (s.HTTP.Cert == "") != (s.HTTP.Key == "") {
		errs = append(errs, errors.New("HTTPS needs both http.tls_cert and http.tls_key"))
	}
	if s.Nest.Spacing < s.Cut.Kerf {
		errs = append(errs, fmt.Errorf("nest.spacing (%g mm) is less than cut.kerf (%g mm), so cutting one part would damage the next; raise the spacing", s.Nest.Spacing, s.Cut.Kerf))
	}
	for _, stock := range s.Material.Stock {
		if 2*s.Sheet.Margin >= min(stock.Width, stock.Height) {
			errs = append(errs, fmt.Errorf("sheet.margin (%g mm) leaves nothing of a sheet of %g × %g mm; lower it", s.Sheet.Margin, stock.Width, stock.Height))
		}
	}
	return cmp.Or(errors.Join(errs...), s.Machine.Check(s.Cut))
}
