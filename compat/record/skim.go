package record

import (
	"github.com/tidwall/gjson"

	"llmjudge/config/text"
	"llmjudge/drivers"
)

// Skim is [Parse] for a reader that sorts and counts, in a third of the time. Of a PASS or
// a FAIL it reads only what identifies the assertion, and what a summary needs.
func Skim(line []byte) (Record, error) {
	const shallow = 64 << 10 // gjson has no limit on nesting
	var r Record
	if len(line) < shallow && gjson.ValidBytes(line) {
		for key, value := range gjson.ParseBytes(line).ForEach {
			r.skim(key.Str, value)
		}
	}
	if r.Version == Version && (r.Verdict == drivers.Pass || r.Verdict == drivers.Fail) && r.Confidence < 1e300 && r.Confidence > -1e300 {
		return r, nil
	}
	return Parse([]byte(text.Document(line)))
}

func (r *Record) skim(key string, value gjson.Result) {
	switch key {
	case "v":
		r.Version = int(value.Int())
	case "suite":
		r.Suite = value.Str
	case "name":
		r.Name = value.Str
	case "criterion":
		r.Criterion = value.Str
	case "subject":
		r.Subject = File{Path: value.Get("path").Str, SHA256: value.Get("sha256").Str}
	case "verdict":
		r.Verdict = drivers.Verdict(value.Str)
	case "expect":
		r.Expect = drivers.Verdict(value.Str)
	case "confidence":
		r.Confidence = value.Num
	case "calls":
		r.Calls = int(value.Int())
	case "tokens":
		r.Tokens = Tokens{Input: int(value.Get("input").Int()), Output: int(value.Get("output").Int())}
	case "cost_usd":
		r.CostUSD = value.Num
	case "priced":
		r.Priced = value.Bool()
	case "mocked":
		r.Mocked = value.Bool()
	case "cached":
		r.Cached = value.Bool()
	}
}
