package report

import (
	"encoding/json"
	"strings"
)

// Grading is the grading.json of Anthropic's skill-creator.
func Grading(entries []Entry) string {
	type expectation struct {
		Text     string `json:"text"`
		Passed   bool   `json:"passed"`
		Evidence string `json:"evidence"`
	}
	var doc struct {
		Expectations []expectation `json:"expectations"`
		Summary      struct {
			Passed   int     `json:"passed"`
			Failed   int     `json:"failed"`
			Total    int     `json:"total"`
			PassRate float64 `json:"pass_rate"`
		} `json:"summary"`
	}
	doc.Expectations = []expectation{}
	for _, e := range entries {
		why := append(e.Quotes(), e.Details()...)
		if e.Mocked {
			why = append(why, "mocked: no model was asked")
		}
		doc.Expectations = append(doc.Expectations, expectation{e.Criterion, e.Status == Passed, strings.Join(why, "\n")})
		countIf(&doc.Summary.Passed, e.Status == Passed)
	}
	doc.Summary.Total, doc.Summary.Failed = len(entries), len(entries)-doc.Summary.Passed
	doc.Summary.PassRate = float64(doc.Summary.Passed) / float64(max(len(entries), 1))
	data, _ := json.MarshalIndent(doc, "", "  ") // every number in it is finite
	return string(data) + "\n"
}
