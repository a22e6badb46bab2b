package trial

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A link is a symbolic link that is still to be made in the copy.
type link struct {
	from, to string // the user's link, and its place in the copy
	target   string
}

// makeLinks copies each link as it is, and then turns those that lead to the user's files to the copies of those.
func (c *copier) makeLinks() error {
	var leaving, staying []link
	for _, l := range c.links {
		if err := os.Symlink(l.target, l.to); err != nil {
			return err
		}
		if !filepath.IsAbs(l.target) && isWithin(filepath.Join(filepath.Dir(l.to), l.target), c.dir) {
			staying = append(staying, l)
		} else {
			leaving = append(leaving, l)
		}
	}
	// A link to another link is mended with that one, so it comes second and can stay as it is.
	for _, l := range slices.Concat(leaving, staying) {
		if err := c.retarget(l); err != nil {
			return err
		}
	}
	return nil
}

func (c *copier) retarget(l link) error {
	destination := resolve(l.to)
	if isWithin(destination, c.dir) {
		return nil
	}
	inCopy, leadsBack := c.copyOf(resolve(l.from))
	if !leadsBack {
		inCopy, leadsBack = c.copyOf(destination)
	}
	if !leadsBack {
		for _, root := range c.roots {
			if isWithin(root.path, destination) {
				return fmt.Errorf("the link %s leads to %s, through which the agent would change %s itself; "+
					"remove the link, or point it at what is needed there", l.from, destination, root.path)
			}
		}
		return nil
	}
	target, err := filepath.Rel(filepath.Dir(l.to), inCopy)
	if err != nil {
		return err
	}
	if err := os.Remove(l.to); err != nil {
		return err
	}
	c.altered = append(c.altered, l.to)
	return os.Symlink(target, l.to)
}

// copyOf returns where a resolved path of the user's is in the copy, if it is in a place that was copied.
func (t *Trial) copyOf(path string) (string, bool) {
	for _, root := range t.roots {
		if below, isBelow := root.below(path); isBelow {
			return filepath.Join(root.to, below), true
		}
	}
	return "", false
}

func isWithin(path, dir string) bool {
	below, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(below)
}

// resolve returns the absolute path that a write to path would reach.
// Unlike filepath.EvalSymlinks, it also follows a link to what does not exist yet.
func resolve(path string) string {
	const separator = string(filepath.Separator)
	if !filepath.IsAbs(path) {
		dir, _ := os.Getwd() // without it, no relative path can be opened either
		path = dir + separator + path
	}
	missing := ""
	for range 255 { // links may form a loop
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			return filepath.Join(resolved, missing)
		}
		path = strings.TrimRight(path, separator)
		dir, name := filepath.Split(path)
		target, err := os.Readlink(path)
		switch {
		case err != nil:
			path = dir
			missing = filepath.Join(name, missing)
		case filepath.IsAbs(target):
			path = target
		default:
			path = dir + target // not cleaned, since .. after a link is the parent of its target
		}
	}
	return filepath.Join(path, missing)
}
