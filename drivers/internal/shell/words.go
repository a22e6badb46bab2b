package shell

import "strings"

// words is a set, written as a list with spaces.
type words string

func (w words) has(word string) bool {
	for member := range strings.FieldsSeq(string(w)) {
		if member == word {
			return true
		}
	}
	return false
}
