package order

import (
	"path"
	"regexp"
	"slices"

	"nfpd/internal/base/text"
	"nfpd/problem"
)

// A sync tool keeps both versions of a file that was changed in two places. It marks one by adding to the name.
var (
	conflictMark = regexp.MustCompile(`(?i)\.sync-conflict-\d{8}-\d{6}(-\w{7})?` + // Syncthing
		`| ?\([^()]*(conflicted copy|conflict copy|case conflict|sync conflict|in Konflikt stehende Kopie|copie en confl\w+|copia en conflicto|copia in conflitto)[^()]*\)( \(\d+\))?` + // Dropbox, Nextcloud
		`|_conflict-\d{8}-\d{6}` + // ownCloud
		`|(?-i:-(DESKTOP|LAPTOP)-[A-Z0-9]{7,8}(-\d+)?)\b`) // OneDrive, on a computer that Windows named
	// OneDrive adds the computer's name, which can be anything. These count only beside the file without them.
	computerName = regexp.MustCompile(`-(([A-Z0-9]+-?)*(PC|DESKTOP|LAPTOP|WORKSTATION|SURFACE)(-?[A-Z0-9]+)*|\w+-PC|[^-]*(MacBook|iMac|Mac mini|Mac Studio).*)$`)
)

// IsConflictCopy reports whether a name carries a sync tool's mark, beyond doubt.
func IsConflictCopy(name string) bool { return conflictMark.MatchString(name) }

// originalOf returns the name that a conflict copy would have without its mark, or "" for any other file.
func originalOf(name string, present map[string]bool) string {
	if IsConflictCopy(name) {
		return conflictMark.ReplaceAllString(name, "")
	}
	ext := path.Ext(name)
	bare := name[:len(name)-len(ext)]
	for i := len(bare) - 1; i > 0 && bare[i] != '/'; i-- {
		if bare[i] == '-' && present[fold(bare[:i]+ext)] && isComputer(bare[i:]) {
			return bare[:i] + ext
		}
	}
	return ""
}

func isComputer(suffix string) bool {
	const shortest = len("-PC1") // "-PC" alone is polycarbonate
	at := computerName.FindStringIndex(suffix)
	return at != nil && at[0] == 0 && len(suffix) >= shortest
}

// withoutConflicts leaves out the conflict copies, and reports each.
// An error means that the only version of a file which steers the whole job is one.
func (o *Order) withoutConflicts(files []File) (kept []File, err error) {
	present := map[string]bool{}
	for _, f := range files {
		present[fold(f.Name)] = true
	}
	return slices.DeleteFunc(files, func(f File) bool {
		original := originalOf(f.Name, present)
		switch lone := problem.Reject(problem.Order, "it is a sync tool's conflict copy, so it is not used").
			Fix("if it is the right version, rename it to " + text.Quote(original) + " and drop the job again").In(f.Name); {
		case original == "":
			return false
		case present[fold(original)]:
			o.Problems = append(o.Problems, problem.Warn(problem.Skipped, "it is a sync tool's conflict copy of %s, so only that is used", text.Quote(original)).
				Fix("check which version is right before cutting").In(f.Name))
		case isList(original) || isSettings(original):
			err = lone
		default:
			o.Problems = append(o.Problems, lone)
		}
		return true
	}), err
}
