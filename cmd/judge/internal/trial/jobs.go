package trial

import (
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// A jobPlan is what the text of a setup says of its background jobs.
type jobPlan struct {
	hasJobs bool
	// lasting has the offset after each & whose job is left running: nothing later waits for it or stops it.
	lasting   []int
	stopsAJob bool
}

func planJobs(setup string) jobPlan {
	var plan jobPlan
	file, err := parse(setup)
	if err != nil {
		return plan // Only bash can read it.
	}
	hasTrap := false
	for node := range syntax.Preorder(file) {
		switch n := node.(type) {
		case *syntax.Stmt:
			// Inside backquotes, an offset may not be that of the text.
			if end := int(n.Semicolon.Offset()) + 1; n.Background && strings.HasPrefix(setup[end-1:], "&") {
				plan.hasJobs = true
				plan.lasting = append(plan.lasting, end)
			}
		case *syntax.CallExpr:
			if len(n.Args) > 0 {
				hasTrap = hasTrap || n.Args[0].Lit() == "trap"
				plan.follow(n.Args[0].Lit(), n.Args[1:])
			}
		}
	}
	if hasTrap {
		return jobPlan{hasJobs: plan.hasJobs, stopsAJob: true} // A trap may stop any job.
	}
	slices.Sort(plan.lasting)
	return plan
}

// follow drops the jobs that a command may wait for or stop. Only $! is known to mean the latest alone.
func (p *jobPlan) follow(name string, args []*syntax.Word) {
	isProbe := len(args) > 0 && args[0].Lit() == "-0"
	if name != "wait" && name != "kill" && name != "pkill" || isProbe {
		return
	}
	p.stopsAJob = p.stopsAJob || name != "wait"
	if len(args) == 1 && isLatestJob(args[0]) && len(p.lasting) > 0 {
		p.lasting = p.lasting[:len(p.lasting)-1]
	} else {
		p.lasting = nil
	}
}

func isLatestJob(word *syntax.Word) bool {
	for node := range syntax.Preorder(word) {
		if expansion, ok := node.(*syntax.ParamExp); ok {
			return expansion.Param != nil && expansion.Param.Value == "!"
		}
	}
	return false
}
