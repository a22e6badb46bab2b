package trial

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"llmjudge/config/text"
)

// isPythonEnvironment reports whether a folder is a virtual environment, or one of conda's.
func isPythonEnvironment(folder string) bool {
	return slices.ContainsFunc([]string{"pyvenv.cfg", "conda-meta"}, func(name string) bool {
		_, err := os.Stat(filepath.Join(folder, name))
		return err == nil
	})
}

// refuseEditableInstall refuses an original that a Python outside the copy would import in its place.
// It looks at the Pythons on PATH, at links in the original, and at those of the folders that are environments.
func (t *Trial) refuseEditableInstall(o *original, folders []string) error {
	isPython := func(file originalFile) bool { return filepath.Ext(file.name) == ".py" }
	if !o.info.IsDir() || !slices.ContainsFunc(o.files, isPython) {
		return nil
	}
	folders = slices.Clone(folders)
	for _, file := range o.files {
		if file.mode.Type() == fs.ModeSymlink {
			folders = append(folders, file.from)
		}
	}
	sitePackages := slices.Clone(t.batch.sitePackages())
	for _, folder := range folders {
		if !isPythonEnvironment(folder) {
			continue
		}
		names, _ := fs.Glob(os.DirFS(folder), "lib/*/site-packages") // The pattern is valid.
		for _, name := range names {
			sitePackages = append(sitePackages, filepath.Join(folder, name))
		}
	}
	slices.Sort(sitePackages)
	for _, folder := range slices.Compact(sitePackages) {
		// An environment inside the original is copied with it, and is pointed at the copy.
		if _, isCopied := o.below(resolve(folder)); isCopied {
			continue
		}
		if install, found := o.findEditableInstall(folder); found {
			return fmt.Errorf("%s makes Python import %s itself, so the checks would not test the copy; "+
				"uninstall that package or deactivate its environment, and use one inside the workspace, "+
				"as from: python -m venv .venv && .venv/bin/pip install -e '.'", install, o.path)
		}
	}
	return nil
}

func (o *original) findEditableInstall(sitePackages string) (path string, found bool) {
	entries, _ := os.ReadDir(sitePackages) // Python also names folders that do not exist.
	for _, entry := range entries {
		if !entry.Type().IsRegular() {
			continue
		}
		path := filepath.Join(sitePackages, entry.Name())
		if data, err := text.ReadFile(path, maxMentioning); err == nil && o.splitAtMentions(data) != nil {
			return path, true
		}
	}
	return "", false
}

// askPythons returns the folders in which the Pythons on PATH have their packages.
func (b *Batch) askPythons() []string {
	const question = `import site
print("\n".join(site.getsitepackages() + [site.getusersitepackages()] * bool(site.ENABLE_USER_SITE)))`
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	var folders []string
	for _, name := range []string{"python3", "python"} {
		python, err := findProgram(name, b.Environ)
		if err != nil {
			continue
		}
		// With -B it writes no compiled files, which might lie in the user's workspace.
		cmd := exec.CommandContext(ctx, python, "-B", "-c", question)
		cmd.Env, cmd.WaitDelay = b.Environ, time.Second
		answer, _ := cmd.Output() // One that fails or hangs is passed over, since a task may not need it.
		folders = append(folders, text.Lines(string(answer))...)
	}
	return folders
}
