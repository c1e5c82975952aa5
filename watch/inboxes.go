package watch

import (
	"encoding/json"
	"path"
	"slices"
)

// inboxesFile lists the folders of ROOT/in that are inboxes, or were.
const inboxesFile = workDir + "/inboxes.json"

// formerInboxes returns the folders that are still there but are inboxes no longer. What is dropped in one
// is a job with that Job.Inbox, for the handler to refuse: taking the folder for a job would hide the mistake.
func (s *scanner) formerInboxes(opts Options) (former []string) {
	if s.inboxes == nil {
		data, _ := s.root.ReadFile(inboxesFile)
		_ = json.Unmarshal(data, &s.inboxes) // without the file, the shelves tell
	}
	known := slices.Clone(s.inboxes)
	if len(opts.Shelves) > 0 {
		shelves, _ := s.list(stockDir) // makeFolders reports it
		for _, e := range shelves {
			if e.IsDir() && !slices.Contains(opts.Shelves, e.Name()) {
				known = append(known, e.Name())
			}
		}
	}
	slices.Sort(known)
	for _, name := range slices.Compact(known) {
		if !slices.Contains(opts.Inboxes, name) && name == path.Base(name) && name[0] != '.' && s.isFolder(path.Join(inDir, name)) {
			former = append(former, name)
		}
	}
	if all := slices.Concat(opts.Inboxes, former); !slices.Equal(all, s.inboxes) {
		data, _ := json.Marshal(all) // strings cannot fail
		if s.replace(inboxesFile, data) == nil {
			s.inboxes = all
		} else {
			s.inboxes = append(all, "") // still remembered, and written again at the next scan
		}
	}
	return former
}
