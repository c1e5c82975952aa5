package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"nfpd/internal/base/text"
)

// Load reads a settings file, if one is named, and then "section.key=value" overrides.
// Pins are overrides that not even a job.toml changes.
func Load(path string, overrides []string, pins ...string) (*Config, error) {
	c := &Config{materials: map[string][]assignment{}}
	if path != "" {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("the settings cannot be read: %w", err)
		}
		tree, err := decode(path, data)
		if err == nil {
			err = c.add(&c.file, path, tree)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(c.override(&c.flags, "--set", overrides), c.override(&c.pins, "the command line", pins)); err != nil {
		return nil, err
	}
	return c, c.checkAll(append([]string{""}, c.Materials()...))
}

func (c *Config) override(layer *[]assignment, origin string, overrides []string) error {
	for _, o := range overrides {
		name, given, ok := strings.Cut(o, "=")
		if !ok {
			return fmt.Errorf("%s %s: write it as section.key=value", origin, text.Quote(o))
		}
		// A shell user leaves off the quotes that TOML wants round a string.
		var v value = strings.TrimSpace(given)
		if tree, err := decode("", []byte("v = "+given)); err == nil {
			v = tree["v"]
		}
		path := strings.Split(strings.TrimSpace(name), ".")
		for _, step := range slices.Backward(path[1:]) {
			v = table{step: v}
		}
		if err := c.add(layer, origin, table{path[0]: v}); err != nil {
			return err
		}
	}
	return nil
}

func (c *Config) checkAll(materials []string) error {
	for _, m := range materials {
		if _, err := c.For(m); err != nil {
			return err
		}
	}
	return nil
}

// WithJob returns the settings with a job.toml on top, and the material that it names, if any.
func (c *Config) WithJob(name string, data []byte) (job *Config, material string, err error) {
	tree, err := decode(name, data)
	if err != nil {
		return nil, "", err
	}
	if v, given := tree["material"]; given {
		if material, err = c.FindMaterial(fmt.Sprint(v)); err != nil {
			return nil, "", fmt.Errorf("%s: %w", name, err)
		}
		delete(tree, "material")
	}
	job, err = (&Config{file: c.file, flags: c.flags, pins: c.pins, materials: c.materials, jobMaterial: material}).Amended(name, tree, material)
	return job, material, err
}

type (
	// Table is settings by their names, as TOML has them.
	Table = table
	// List is the value of a setting that has several.
	List = []value
)

// Amended returns c with more of a job's settings, which must be sound for a material.
func (c *Config) Amended(name string, tree Table, material string) (*Config, error) {
	more, err := assignments(name, "", tree, inJob)
	if err != nil {
		return nil, err
	}
	job := new(*c)
	job.job = slices.Concat(c.job, more)
	s, err := job.For(material)
	if most := max(s.Nest.MaxTime, c.Base().Nest.Time); err == nil && s.Nest.Time > most {
		err = fmt.Errorf("nest.time is over this machine's limit of %s", most)
	}
	if err != nil && !strings.HasPrefix(err.Error(), name) {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return job, err
}

// PlainTOML undoes what editors do to a file, and the parser does not take.
func PlainTOML(data []byte) string {
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text.Plain(data))
}

func decode(name string, data []byte) (table, error) {
	var tree table
	err := toml.Unmarshal([]byte(PlainTOML(data)), &tree)
	if place, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := place.Position()
		return nil, fmt.Errorf(`%s, line %d: this is not valid TOML (%s); write key = value, with text and units in straight quotes, as in time = "20s"`,
			name, line, text.Line(strings.TrimPrefix(err.Error(), "toml: ")))
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return tree, nil
}

// add sorts a tree's values into a layer and the materials.
func (c *Config) add(layer *[]assignment, origin string, tree table) error {
	if materials, ok := tree["materials"].(table); ok {
		for _, name := range slices.Sorted(maps.Keys(materials)) {
			own, ok := materials[name].(table)
			if known, err := c.FindMaterial(name); !ok || name == "" || name[0] == '.' || strings.ContainsAny(name, `/\`) || text.Line(name) != name || err == nil && known != name {
				return fmt.Errorf("%s: materials.%s must be a table, with a name of its own that suits a folder", origin, text.Quote(name))
			}
			list, err := assignments(origin+", material "+name, "", own, inMaterial)
			if err != nil {
				return err
			}
			c.materials[name] = append(c.materials[name], list...)
		}
		delete(tree, "materials")
	}
	list, err := assignments(origin, "", tree, inFile)
	*layer = append(*layer, list...)
	return err
}

func assignments(origin, prefix string, tree table, where scope) (list []assignment, err error) {
	for _, name := range slices.Sorted(maps.Keys(tree)) {
		v, name := tree[name], prefix+name
		k := slices.IndexFunc(keys, func(k key) bool { return k.name == name })
		switch inner, isTable := v.(table); {
		case k >= 0 && keys[k].scope&where == 0:
			return nil, fmt.Errorf("%s: %s cannot be set here; %s", origin, name, keys[k].scope.home())
		case k >= 0:
			list = append(list, assignment{&keys[k], v, origin})
		case isTable:
			more, err := assignments(origin, name+".", inner, where)
			if err != nil {
				return nil, err
			}
			list = append(list, more...)
		case strings.HasPrefix(name, "materials."):
			return nil, fmt.Errorf("%s: materials can be defined only in the machine's settings", origin)
		default:
			return nil, fmt.Errorf("%s: the key %s is not known; did you mean %s?", origin, text.Quote(name), nearestKey(name, where))
		}
	}
	return list, nil
}

// nearestKey finds a misspelt key, or one in the wrong section.
func nearestKey(name string, where scope) string {
	leaf := func(s string) string { return s[strings.LastIndex(s, ".")+1:] }
	name = strings.ToLower(name[:min(len(name), 100)])
	best, least := "", 1<<30
	for _, k := range keys {
		if d := min(2*text.Slips(name, k.name), 2*text.Slips(leaf(name), leaf(k.name))+1); d < least && k.scope&where != 0 {
			best, least = k.name, d
		}
	}
	return best
}

// TOML returns the settings in force, commented. Loading it gives the same settings.
// Values that follow from others are shown as comments, so that they go on following when those are edited.
func (c *Config) TOML() string {
	var out strings.Builder
	out.WriteString("# nfpd settings. A bare length is millimetres; a string may carry a unit, as in \"0.25in\".\n" +
		"# A commented value is a default that follows the process or the material.\n")
	s, given, section := c.Base(), slices.Concat(c.file, c.flags), ""
	for i := range keys {
		k := &keys[i]
		dot := strings.LastIndex(k.name, ".")
		if k.scope&inFile == 0 {
			continue
		}
		if k.name[:dot] != section {
			section = k.name[:dot]
			fmt.Fprintf(&out, "\n[%s]\n", section)
		}
		line := k.name[dot+1:] + " = " + k.show(&s)
		if k.scope&following != 0 && !slices.ContainsFunc(given, func(a assignment) bool { return a.key == k }) {
			line = "# " + line
		}
		fmt.Fprintf(&out, "%-26s # %s\n", line, k.help)
	}
	for _, name := range c.Materials() {
		fmt.Fprintf(&out, "\n[materials.%s]\n", quote(name))
		own, _ := (&Config{file: c.file, materials: c.materials}).For(name) // an error concerns the whole, not these values
		for i := range keys {
			if k := &keys[i]; slices.ContainsFunc(c.materials[name], func(a assignment) bool { return a.key == k }) {
				fmt.Fprintf(&out, "%-26s # %s\n", k.name+" = "+k.show(&own), k.help)
			}
		}
	}
	if len(c.materials) == 0 {
		out.WriteString(materialExample)
	}
	return out.String()
}

const materialExample = `
# [materials.steel-3mm]    # its name is also an inbox: ROOT/in/steel-3mm
# thickness = 3
# density = 7.85           # g/cm³
# price = 1.20             # per kg
# stock = [{ width = 2500, height = 1250 }, { width = 2000, height = 1000, count = 4 }]
# cut.feed = 2400          # any key of [sheet], [nest], [cut] or [remnants]
`
