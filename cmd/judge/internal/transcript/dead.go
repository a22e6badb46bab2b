package transcript

import "slices"

// WhyDead says why the transcript shows no run that worked to its end, in words that follow the file's name.
// It returns "" if it shows one.
func (t *Transcript) WhyDead() string {
	switch {
	case t.isUnfinished:
		return gapUnfinished
	case !t.hasTurn():
		return "has no turn of the model"
	}
	return ""
}

func (t *Transcript) hasTurn() bool {
	has := func(kind Kind) bool {
		return slices.ContainsFunc(t.Steps, func(step Step) bool { return step.Kind == kind })
	}
	switch {
	case has(Call):
		return true
	case t.statesTurns && t.turns == 0:
		return false // What stands as the agent's words is the client's own, such as "Unknown skill".
	case t.CallsFlag != "" && (t.turns > 0 || t.Usage.OutputTokens > 0):
		return true // This form leaves out the work, and the last words may be none.
	}
	return has(Agent) || has(Thought)
}
