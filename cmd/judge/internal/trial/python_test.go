//go:build unix

package trial

import (
	"os"
	"strings"
	"testing"
)

func TestAnEnvironmentInTheWorkspaceLeadsToTheCopy(t *testing.T) {
	f := newSpec(t, `mkdir -p 'v env/bin' 'v env/lib/python3/site-packages' node_modules/.bin bin; ln -s $PWD '../an alias'
		cd 'v env'; touch pyvenv.cfg; w=$OUTSIDE/w
		printf '%s\n' $w/src ${w}2 /other$w "$OUTSIDE/an alias/lib" >lib/python3/site-packages/app.pth
		echo "MAPPING = {'a': '$w/a', 'b': '$w'}" >lib/python3/site-packages/finder.py
		printf '#!%s\nVIRTUAL_ENV="%s"\n' $w/python $w >bin/tool; printf '\0%s' " $w" >bin/binary
		echo "NODE_PATH=$w/a:$w/b" >../node_modules/.bin/tool; echo $w | tee ../own.txt >../bin/own`,
		`cat v*/lib/*/*/* v*/bin/tool node_modules/.bin/tool own.txt bin/own | sed "s|$PWD|COPY|g; s|$OUTSIDE||"
		cmp v*/bin/binary $OUTSIDE/w/v*/bin/binary; [[ 'v env/bin/tool' -ot "$OUTSIDE/w/v env/bin/tool" ]]`)
	equal(t, printed(t, f), `COPY/src
/w2
/other/w
COPY/lib
MAPPING = {'a': 'COPY/a', 'b': 'COPY'}
#!COPY/python
VIRTUAL_ENV="COPY"
NODE_PATH=COPY/a:COPY/b
/w
/w
`)
}

func TestSearchPathsLeadToTheCopy(t *testing.T) {
	f := newSpec(t, "mkdir bin", `echo "${PATH%%:*} $PYTHONPATH $VIRTUAL_ENV $OTHER" | sed "s|$PWD|COPY|g; s|$OUTSIDE||"`)
	f.Environ = append(f.Environ, "PATH="+f.Workspace+"/bin:"+os.Getenv("PATH"),
		"PYTHONPATH=lib:/usr/lib:"+f.Workspace, "VIRTUAL_ENV="+f.Workspace+"/.venv", "OTHER="+f.Workspace)
	equal(t, printed(t, f), "COPY/bin lib:/usr/lib:COPY COPY/.venv /w\n")
}

func TestAnEditableInstallOutsideIsRefused(t *testing.T) {
	const (
		// This Python answers as a real one does.
		environment = `touch app.py; env=$OUTSIDE/env; packages=$env/lib/python3/site-packages; mkdir -p $env/bin $packages
			touch $env/pyvenv.cfg; printf '#!/bin/sh\necho %s' $packages >$env/bin/python3; chmod +x $env/bin/python3; `
		install = "echo $PWD >$packages/app.pth; "
	)
	activate := func(f *fixture, env string) *fixture {
		f.Environ = append(f.Environ, "PATH="+f.Workspace+env+"/bin:"+os.Getenv("PATH"))
		return f
	}
	refused(t, activate(newSpec(t, environment+install, ""), "/../env"), "app.pth makes Python import")
	refused(t, newSpec(t, environment+install+"ln -s $env .venv", ""), "app.pth makes Python import")
	for _, check := range []string{
		". ENV/bin/activate", "'ENV/bin/python' -m app", "~/env/bin/python", `"$HOME/env/bin/python" <(echo) $(echo)`,
		"PATH=ENV/bin:$PATH pytest", "tool", "timeout 5 tool", "",
	} {
		f := newSpec(t, environment+install+"mkdir -p ../links/bin; ln -s $env/bin/python3 ../links/bin/tool", "")
		env := f.Workspace + "/../env"
		f.Checks = []string{strings.Replace(check, "ENV", env, 1)}
		if check == "" {
			f.Environ = append(f.Environ, "VIRTUAL_ENV="+env)
		}
		refused(t, activate(f, "/../links"), "app.pth makes Python import")
	}

	run(t, activate(newSpec(t, environment+"echo $OUTSIDE >$packages/app.pth", ""), "/../env"))
	run(t, activate(newSpec(t, "OUTSIDE=$PWD; "+environment+install, ""), "/env"))
}

func TestACommandThatLeadsIntoTheWorkspaceIsRefused(t *testing.T) {
	f := newSpec(t, "mkdir bin tmp ../bin; touch bin/own linked; chmod +x bin/own linked; ln -s $PWD/linked ../bin", "")
	f.Environ = append(f.Environ, "PATH="+f.Workspace+"/bin:"+f.Workspace+"/../bin:"+os.Getenv("PATH"))
	f.TempDir = f.Workspace + "/tmp"
	f.Checks = []string{"own", "echo linked ${A:=1} $((b = 2))", "./linked", f.Workspace + "/linked"}
	run(t, f)
	f.Checks = []string{"true && linked --test"}
	refused(t, f, "the command linked leads to")

	t.Chdir(f.Workspace)
	f.Environ = append(f.Environ, "PATH=.:"+os.Getenv("PATH"))
	run(t, f)
}
