package drivers

import (
	"fmt"
)

// What `judge exec` and the judge inside it agree on.
const (
	BrokerVariable      = "E2E_JUDGE_BROKER"       // http://HOST:PORT or unix:PATH
	PlaceholderVariable = "E2E_JUDGE_BROKER_TOKEN" // stands in for the credential
	RoutePath           = "/judge/v1/route"        // takes a [Route] and completes it
	AdmitPath           = "/judge/v1/admit"        // answers with a [Budget]
	KeyPath             = "/judge/v1/key"          // takes a [KeyRequest] and answers with its key
	// SeatHeader marks a built-in backend's calls. At AdmitPath it asks for a seat for as many calls as the body says, which lasts until the
	// asker hangs up, and is "shell" if that judgment's calls will not be marked.
	SeatHeader = "X-Judge-Seat"
)

// A Route is one upstream of a broker.
type Route struct {
	Backend     string `json:"backend"`
	KeyEnv      string `json:"api_key_env"`
	Endpoint    string `json:"endpoint"`
	Stock       bool   `json:"stock,omitempty"`  // the asker has no endpoint of its own, so the broker's will do
	Seat        int    `json:"seat,omitempty"`   // in a panel
	Extras      string `json:"extras,omitempty"` // the broker's headers and body, without secrets
	Placeholder string `json:"placeholder,omitempty"`
}

// A Budget is a count of calls against its cap. As an error, it means that the cap is reached.
type Budget struct {
	Count  int  `json:"count"`
	Max    int  `json:"max_calls"`
	Broker bool `json:"-"` // the count is the broker's, not judge.count
}

func (b *Budget) Error() string { return fmt.Sprintf("per-run cap exceeded (count=%d)", b.Count) }
