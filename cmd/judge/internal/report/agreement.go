package report

import (
	"errors"
	"fmt"
	"strconv"
)

// CheckAgreement says why a finished run misses a bound. Its cases may be of one kind, or none, as in a shard.
func (s Summary) CheckAgreement(bound float64) error {
	judged, agreed := s.Total-s.Unjudged, s.confusion.agreed()
	switch total := s.Total; {
	case total == 0:
		return nil
	case judged == 0:
		return errors.New("no case got a verdict, so agreement cannot be measured; see their causes")
	case float64(judged)/float64(total) < bound:
		return fmt.Errorf("%d of %d cases were skipped, more than --min-agreement %g allows; see their causes", total-judged, total, bound)
	}
	if agreement := float64(agreed) / float64(judged); agreement < bound {
		return fmt.Errorf("agreement is %s (%d of %d), below --min-agreement %g", figure(agreement, bound), agreed, judged, bound)
	}
	return nil
}

// figure prints a share with two decimals, or as many as keep it on its side of the bound and of 1.
func figure(share, bound float64) string {
	for decimals := 2; ; decimals++ {
		spelled := strconv.FormatFloat(share, 'f', decimals, 64)
		if rounded, _ := strconv.ParseFloat(spelled, 64); (rounded < bound) == (share < bound) && (rounded < 1) == (share < 1) {
			return spelled
		}
	}
}
