package transfer

import "keyturn/internal/plain"

// Disposal says what to do with the file once the merge has been saved. safe
// is set only if it is plain text and every login in it is surely in the vault.
// There is no advice for an encrypted file.
func (s Summary) Disposal() (advice string, safe bool) {
	lost := 0
	for _, n := range s.Skipped {
		if n.Lost {
			lost++
		}
	}
	switch {
	case s.encrypted:
		return "", false
	case lost > 0:
		return "Keep the file until you have added what could not be read (" + plain.Count(lost, "row") + "). It is plain text.", false
	case s.Added+s.Updated+s.Unchanged == 0:
		return "Nothing was taken from the file. Check that it is the right one.", false
	case s.unsure:
		return "Keep the file until you have checked what the warnings name. It is plain text.", false
	}
	return "That file holds your passwords in plain text: delete it now, and empty the trash.", true
}
