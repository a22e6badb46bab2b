package doctor

import (
	"llmjudge/config"
	"llmjudge/drivers"
)

// checkVoterTraps looks for settings that are valid, but not what their author meant.
func (e *examination) checkVoterTraps(s config.Settings, choice *drivers.Selection, credential drivers.Credential, loginErr error) {
	for _, trap := range choice.Traps(credential, loginErr) {
		e.flag(trap)
	}
	if choice.Engine == drivers.Native && e.host.StubsCurl() {
		e.warn("curl is a shell function, but the built-in backend does not use curl; set endpoint to a test server, or use E2E_JUDGE_MOCK")
	}
	if choice.Engine != drivers.Native && s.Explain {
		e.warn("explain is on, but a shell driver writes its own message; a reason shows only if the driver prints one")
	}
	if choice.Endpoint == "" || e.host.Env.Mock() {
		return
	}

	endpoint, err := drivers.ParseEndpoint(choice.Endpoint)
	if err != nil {
		if choice.Engine == drivers.Native {
			e.problem(err.Error())
		}
		return
	}
	if endpoint.Scheme == "http" && !drivers.IsLoopback(endpoint) {
		e.warn("the key goes over plain http to " + endpoint.Host + ", where others on the network can read it; use an https endpoint")
	}
}

func (e *examination) flag(trap drivers.Trap) {
	if trap.Fatal {
		e.problem(trap.Text)
	} else {
		e.warn(trap.Text)
	}
}

func (e *examination) checkGeneralTraps(s config.Settings) {
	switch {
	case e.host.Env.Mock():
		e.warn("E2E_JUDGE_MOCK=1, so no model is asked; unset it for real verdicts")
	case s.Offline && s.Cache == "":
		e.problem("offline is on with no cache; set cache to a folder")
	case !s.Strict && len(e.problems) > 0:
		e.warn("strict is off, so a judgment that gets no answer passes with a warning; set strict = true to fail it")
	}
}
