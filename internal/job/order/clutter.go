package order

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"nfpd/internal/job/part"
	"nfpd/problem"
)

// IsClutter reports whether a name is one that systems and editors leave about, or one of a copy in progress.
func IsClutter(name string) bool {
	return isSystems(name) || IsTemporary(name) || isPutAside(name)
}

// IsNotable reports whether clutter of this name could still be a drawing or a job.
func IsNotable(name string) bool { return isPutAside(name) && !isSystems(name) && !IsTemporary(name) }

var systemNames = strings.Fields(`thumbs.db ehthumbs.db desktop.ini __macosx @eadir $recycle.bin lost+found #recycle .ds_store .directory
	.localized .appledouble .spotlight-v100 .fseventsd .temporaryitems .trash .trashes .stfolder .stignore .stversions .sync .dropbox
	.dropbox.cache .dropbox.attr .git .gitignore .gitattributes .gitkeep .keep .svn .hg .vscode .idea .snapshot`)

// isSystems reports whether a name belongs to a file manager, an editor or nfpd, and never holds anyone's work.
func isSystems(name string) bool {
	name = strings.ToLower(name)
	return slices.Contains(systemNames, name) || name == "icon\r" || name == "system volume information" ||
		slices.Contains([]string{".dwl", ".dwl2", ".lck", ".lock", ".sv$", ".swp"}, path.Ext(name)) ||
		slices.ContainsFunc([]string{"._", "~$", ".~lock.", ".#", ".nfpd-", ".trash-", ".nfs", ".smbdelete", ".fuse_hidden"},
			func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

var (
	// A dot before a digit starts a size in inches, as in ".125 shim".
	hiddenName = regexp.MustCompile(`^(\.\D|~)`)
	backupName = regexp.MustCompile(`(?i)(\.bak|\.old|\.orig|~)$`)
)

// isPutAside reports whether a name is hidden, or a backup's.
func isPutAside(name string) bool {
	return hiddenName.MatchString(name) || backupName.MatchString(name)
}

// temporaryNames are those of copies in progress. The first group of each is the name to come, where that shows.
var temporaryNames = []*regexp.Regexp{
	regexp.MustCompile(`^(?:\.syncthing\.|~syncthing~)(.+)\.tmp$`),
	regexp.MustCompile(`(?i)^(.*)\.(?:tmp|temp|part|partial|filepart|crdownload|opdownload|download|!sync|!qb)$`), // WinSCP, browsers
	regexp.MustCompile(`^\.(.+\.[A-Za-z]{3,4})\.[A-Za-z0-9]{6}$`),                                                 // rsync
	regexp.MustCompile(`^\.(.+)\.~[0-9a-f]+$`),                                                                    // Nextcloud
	regexp.MustCompile(`^()(?:\.~tmp~|\.rsync-partial|\.goutputstream-\w+)$`),
}

func nameToCome(name string) (final string, temporary bool) {
	if isSystems(name) {
		return "", false
	}
	for _, pattern := range temporaryNames {
		if m := pattern.FindStringSubmatch(name); m != nil {
			return m[1], true
		}
	}
	return "", false
}

// IsTemporary reports whether a name is one that a file has only while it is being copied.
func IsTemporary(name string) bool {
	_, temporary := nameToCome(name)
	return temporary
}

// IsAlone reports whether a file is a job by itself, or will be once it is copied.
func IsAlone(name string) bool {
	final, _ := nameToCome(name)
	return IsZip(name) || IsZip(final)
}

// reportClutter names what was passed over and could have been part of the job.
// An error means that a file which steers the whole job did not arrive.
func (o *Order) reportClutter(clutter []string, files []File) error {
	present, parts := map[string]bool{}, map[string]bool{}
	for _, f := range files {
		id, _ := splitName(f.Name)
		present[fold(f.Name)], parts[fold(stem(f.Name))], parts[fold(id)] = true, true, true
	}
	for _, name := range clutter {
		base := path.Base(name)
		final, temporary := nameToCome(base)
		unfinished := problem.Reject(problem.Unreadable, "it is a copy that did not finish").Fix("copy the file again, and drop the job again").In(name)
		switch original := backupName.ReplaceAllString(base, ""); {
		case temporary && (isList(final) || isSettings(final)):
			return unfinished
		case temporary && !present[fold(path.Join(path.Dir(name), final))] && (part.IsDrawing(final) || IsZip(final) || strings.HasSuffix(base, ".crdownload")):
			o.Problems = append(o.Problems, unfinished)
		case temporary:
			o.Problems = append(o.Problems, problem.Warn(problem.Skipped, "it looks like a copy that did not finish, and is passed over").In(name))
		case original != base && path.Ext(original) != "" && parts[fold(stem(original))], strings.EqualFold(path.Ext(base), ".bak") && parts[fold(original)]:
			// An editor's backup of a file that is in the job.
		default:
			o.Problems = append(o.Problems, problem.Warn(problem.Skipped, "its name is that of a hidden file or a backup, so it is passed over").
				Fix("if it is to be cut, rename it").In(name))
		}
	}
	return nil
}
