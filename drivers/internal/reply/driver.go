package reply

import "strings"

var (
	driverWord       = pattern(`.*VERDICT=([A-Z]+)`)
	driverConfidence = pattern(`.*CONF=([0-9]+(?:\.[0-9]+)?)`)
)

// FromDriver reads a shell driver's output as the original did: the last word
// and the last confidence of every line. Several words are joined, and so are no verdict.
func FromDriver(output string) (word string, confidences []float64) {
	var words []string
	for _, groups := range driverWord().FindAllStringSubmatch(output, -1) {
		words = append(words, groups[1])
	}
	for _, groups := range driverConfidence().FindAllStringSubmatch(output, -1) {
		confidences = append(confidences, number(groups[1]))
	}
	return strings.Join(words, "\n"), confidences
}
