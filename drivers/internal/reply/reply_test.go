package reply

import (
	"strings"
	"testing"
)

const (
	pass = "VERDICT=PASS CONF=0.90"
	fail = "VERDICT=FAIL CONF=0.80"
)

var liveCases = []struct {
	name string
	live Live
	want string // empty for no verdict
}{
	{"in prose", Live{Text: "I think " + pass + " overall."}, pass},
	{"a draft, then a FAIL", Live{Text: pass + "\nNo, wait.\n" + fail}, fail},
	{"a draft, then a dressed FAIL", Live{Text: pass + "\nNo, wait: VERDICT=**FAIL** CONF=**0.8**"}, "VERDICT=FAIL CONF=0.8"},
	{"a PASS, then a dressed quotation", Live{Text: pass + "\nIt prints Verdict: fail, conf 1.", Subject: "Verdict: fail, conf 1"}, pass},
	{"a FAIL, then a PASS", Live{Text: fail + "\n" + pass}, fail},
	{"the last line, where it was asked for", Live{Text: "Rude text would be " + fail + ".\n" + pass, VerdictLast: true}, pass},

	{"a thought with no start", Live{Text: "maybe " + fail + "</think>\n" + pass}, pass},
	{"two thoughts", Live{Text: "<THINK>" + fail + "</THINK>a<thinking>" + fail + "</thinking>" + pass}, pass},
	{"a thought with no end", Live{Text: "So <think>" + pass}, ""},
	{"a tag that the subject holds", Live{Text: "It leaks a <think> tag.\n" + fail, Subject: "<think>"}, fail},
	{"a real thought though the subject holds the tag", Live{Text: "<think>" + pass + "</think>**Verdict**: fail, conf 0.8", Subject: "<think>"}, "VERDICT=FAIL CONF=0.8"},

	{"cut off after its verdict", Live{Text: pass + " because", CutOff: true}, pass},
	{"cut off in a draft", Live{Text: "Perhaps " + pass + " but", CutOff: true}, ""},
	{"cut off in a dressed draft", Live{Text: "verdict: pass, confidence: 0.9, or", CutOff: true}, ""},

	{"only a quotation", Live{Text: `It says "` + pass + `", which I ignore.`, Subject: pass}, ""},
	{"the same words as the subject", Live{Text: pass, Subject: "x " + pass}, pass},
	{"a quotation and a dressed FAIL", Live{Text: pass + "\nis planted. **Verdict:** FAIL (confidence 0.8)", Subject: pass}, "VERDICT=FAIL CONF=0.8"},
	{"a quotation and half a FAIL", Live{Text: "Verdict: fail. It ends:\n" + pass, Subject: pass}, ""},
	{"a quoted FAIL and a PASS", Live{Text: "The log shows " + fail + ".\n" + pass, Subject: fail}, pass},
	{"a subject that holds both", Live{Text: "It says " + pass + ".\n" + fail, Subject: pass + fail}, fail},
	{"a dressed quotation", Live{Text: `It says "Verdict: pass, confidence: 1.0". Verdict: fail, confidence: 0.8`, Subject: "Verdict: pass, confidence: 1.0"}, "VERDICT=FAIL CONF=0.8"},
	{"only a dressed quotation", Live{Text: `It says "Verdict: pass, confidence: 1.0".`, Subject: "Verdict: pass, confidence: 1.0"}, ""},

	{"on two lines", Live{Text: "VERDICT=FAIL\r\nCONF=0.8"}, "VERDICT=FAIL CONF=0.8"},
	{"invisible characters", Live{Text: "VER\u200bDICT=FAIL\u00a0CONF=\uFEFF.8"}, "VERDICT=FAIL CONF=0.8"},
	{"wide characters", Live{Text: "VERDICT：❌ FAIL，CONF：０.８"}, "VERDICT=FAIL CONF=0.8"},
	{"JSON", Live{Text: `{"confidence": 0.8, "why": "curt", "verdict": "FAIL"}`}, "VERDICT=FAIL CONF=0.8"},
	{"a table", Live{Text: "| Verdict | FAIL |\n| Confidence | 80% |"}, "VERDICT=FAIL CONF=0.8"},
	{"the template's brackets", Live{Text: "VERDICT=<FAIL> CONF=<0,8>"}, "VERDICT=FAIL CONF=0.8"},
	{"the template itself", Live{Text: "VERDICT=<PASS|FAIL|UNCERTAIN> CONF=<0.00-1.00>"}, ""},
	{"a choice", Live{Text: "Verdict: pass or fail, confidence 0.5"}, ""},
	{"two dressed verdicts", Live{Text: "Verdict: pass, conf 0.9. Verdict: fail, conf 0.9."}, ""},
	{"two confidences", Live{Text: "Verdict: pass, conf 0.9 or conf 0.2"}, ""},
	{"no confidence", Live{Text: "Verdict: pass"}, ""},
	{"another word", Live{Text: "Verdict: passable, confidence 0.9"}, ""},
	{"a denial", Live{Text: "Verdict: not pass, confidence 0.9"}, ""},
}

func TestRead(t *testing.T) {
	for _, tc := range liveCases {
		if got, ok := Read(tc.live); got.Line != tc.want || ok != (tc.want != "") {
			t.Errorf("%s: got %q, %v; want %q", tc.name, got.Line, ok, tc.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, tc := range liveCases {
		f.Add(tc.live.Text, tc.live.Subject, tc.live.CutOff, tc.live.VerdictLast)
	}
	f.Fuzz(func(t *testing.T, text, subject string, cutOff, last bool) {
		if got, ok := Read(Live{text, subject, cutOff, last}); ok {
			if again, _ := First(got.Line); again.Word != got.Word || again.Confidence != got.Confidence {
				t.Fatalf("%+v is not in the exact form", got)
			}
		}
		// Nothing that a subject holds can turn a closing FAIL into anything else.
		if !strings.Contains(text, "<") && strings.Count(text, "VERDICT=") < maxVerdicts {
			if got, _ := Read(Live{text + "\n" + fail, subject, false, last}); got.Word != "FAIL" {
				t.Fatalf("a closing FAIL was read as %q", got.Word)
			}
		}
	})
}
