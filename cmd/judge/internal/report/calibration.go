package report

import "llmjudge/drivers"

// A Calibration compares a judge's verdicts with a suite's expectations.
// A case with no verdict counts as a disagreement, unless it was skipped.
type Calibration struct {
	Cases       int     `json:"cases"`
	Agreed      int     `json:"agreed"`
	FalsePasses int     `json:"false_passes"`
	FalseFails  int     `json:"false_fails"`
	Agreement   float64 `json:"agreement"`
	Kappa       float64 `json:"kappa"`
}

// calibrate returns nil unless both expectations occur.
func calibrate(entries []Entry) *Calibration {
	var c Calibration
	expected, given := map[drivers.Verdict]int{}, map[drivers.Verdict]int{}
	for _, e := range entries {
		if e.Expect == "" || e.Status == Unjudged || e.Status == NotRun {
			continue
		}
		c.Cases++
		expected[e.Expect]++
		given[e.Verdict]++
		countIf(&c.Agreed, e.Verdict == e.Expect)
		countIf(&c.FalsePasses, e.Verdict == drivers.Pass && e.Expect == drivers.Fail)
		countIf(&c.FalseFails, e.Verdict == drivers.Fail && e.Expect == drivers.Pass)
	}
	if expected[drivers.Pass] == 0 || expected[drivers.Fail] == 0 {
		return nil
	}
	// In whole numbers, scaled by the square of the cases, so that no agreement beyond chance is exactly 0.
	byChance := expected[drivers.Pass]*given[drivers.Pass] + expected[drivers.Fail]*given[drivers.Fail]
	c.Agreement = float64(c.Agreed) / float64(c.Cases)
	c.Kappa = float64(c.Agreed*c.Cases-byChance) / float64(c.Cases*c.Cases-byChance)
	return &c
}
