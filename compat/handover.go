package compat

import (
	"bufio"
	"errors"
	"io"
	"strconv"
	"strings"
	"sync"

	"llmjudge/config"
	"llmjudge/drivers"
)

var errHandOver = errors.New("the hand-over from llm_judge.sh is cut short; print the file again with `judge shim`")

// A handOver is what __judge_describe writes to its pipe, as fields that each end in a NUL:
//
//	the number of arguments, then the arguments, the first being the operation
//	the sourced file's folder, as spelled and as an absolute path
//	the length of "é", "stubbed" if curl is a function, and IFS
//	the number of variables, then their names, then their values
//	each variable as `declare -p` prints it, then all of `declare -f`
//
// Shims that users have saved speak this as version 1, so it must never change.
type handOver struct {
	args   []string
	env    config.Env
	caller *drivers.Caller
}

type fieldReader struct {
	in  *bufio.Reader
	err error
}

func (r *fieldReader) field() string {
	field, err := r.in.ReadString(0)
	if err != nil {
		r.err = errHandOver
	}
	return strings.TrimSuffix(field, "\x00")
}

func (r *fieldReader) fields(count int) []string {
	var fields []string
	for i := 0; i < count && r.err == nil; i++ {
		fields = append(fields, r.field())
	}
	return fields
}

func (r *fieldReader) list() []string {
	count, err := strconv.Atoi(r.field())
	if err != nil || count < 1 {
		r.err = errHandOver
	}
	return r.fields(count)
}

// readHandOver stops before the last part, which is read only if a shell driver asks for it.
func readHandOver(pipe io.Reader) (handOver, error) {
	r := &fieldReader{in: bufio.NewReader(pipe)}
	h := handOver{args: r.list(), env: config.Env{}}
	h.caller = &drivers.Caller{Dir: r.field(), AbsDir: r.field(), UTF8: r.field() == "1", StubsCurl: r.field() != "", IFS: r.field()}
	names := r.list()
	values := r.fields(len(names))
	if r.err != nil {
		return handOver{}, r.err
	}
	// The shim's own variables are no part of the caller, and it has changed IFS by now.
	isCallers := func(name string) bool { return !strings.HasPrefix(name, "__judge_") && name != "IFS" }
	for i, name := range names {
		if isCallers(name) {
			h.env[name] = values[i]
		}
	}
	h.caller.State = sync.OnceValues(func() (drivers.ShellState, error) {
		state := drivers.ShellState{Declarations: make(map[string]string)}
		for i, declaration := range r.fields(len(names)) {
			if isCallers(names[i]) {
				state.Declarations[names[i]] = declaration
			}
		}
		state.Functions = r.field()
		return state, r.err
	})
	return h, nil
}
