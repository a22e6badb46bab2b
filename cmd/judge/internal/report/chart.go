package report

import (
	"fmt"
	"slices"

	"llmjudge/drivers"
)

const confidenceBins = 10

func chartedVerdicts() []drivers.Verdict {
	return []drivers.Verdict{drivers.Fail, drivers.Uncertain, drivers.Pass}
}

func writeVerdictChart(page *output, s Summary) {
	const left, longest = 90.0, 220.0
	counts := []int{s.Verdicts.Pass, s.Verdicts.Fail, s.Verdicts.Uncertain, s.Verdicts.Error}
	page.WriteString(`<figure><figcaption>Verdicts</figcaption><svg viewBox="0 0 360 130" role="img" aria-label="Number of each verdict">`)
	for i, name := range []string{"PASS", "FAIL", "UNCERTAIN", "ERROR"} {
		width, y := longest*float64(counts[i])/float64(max(slices.Max(counts), 1)), 6+30*i
		fmt.Fprintf(page, `<text y="%d">%s</text><rect class="%[2]s" x="%.0f" y="%d" width="%.1f" height="20"/><text x="%.1f" y="%[1]d">%[7]d</text>`,
			y+14, name, left, y, width, left+width+6, counts[i])
	}
	page.WriteString("</svg></figure>\n")
}

// writeConfidenceChart stacks the verdicts in ten bins of confidence.
func writeConfidenceChart(page *output, s Summary) {
	const bins, left, step, base, tallest = confidenceBins, 10, 34, 110.0, 92.0
	verdicts, counts := chartedVerdicts(), s.confidences
	var totals [bins]int
	for bin, stack := range counts {
		totals[bin] = stack[0] + stack[1] + stack[2]
	}
	page.WriteString(`<figure><figcaption>Confidence</figcaption><svg viewBox="0 0 360 130" role="img" aria-label="Verdicts by confidence">`)
	for bin, stack := range counts {
		x, top := left+step*bin, base
		for kind, count := range stack {
			if count > 0 {
				height := tallest * float64(count) / float64(slices.Max(totals[:]))
				top -= height
				fmt.Fprintf(page, `<rect class="%s" x="%d" y="%.1f" width="%d" height="%.1f"><title>%d %[1]s</title></rect>`,
					verdicts[kind], x+2, top, step-4, height, count)
			}
		}
		if totals[bin] > 0 {
			fmt.Fprintf(page, `<text x="%d" y="%.1f" text-anchor="middle">%d</text>`, x+step/2, top-4, totals[bin])
		}
	}
	fmt.Fprintf(page, `<path d="M%d %.0fh%d"/>`, left, base, step*bins)
	for tick := 0; tick <= bins; tick += 2 {
		fmt.Fprintf(page, `<text x="%d" y="126" text-anchor="middle">%.1f</text>`, left+step*tick, float64(tick)/bins)
	}
	page.WriteString("</svg></figure>\n")
}
