package config

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// asJQPrints spells a JSON number as jq 1.7 does. That keeps every digit, and
// changes only a number with an exponent or more than five zeros after its point.
func asJQPrints(number string) string {
	unsigned := strings.TrimPrefix(number, "-")
	sign := number[:len(number)-len(unsigned)]
	mantissa, power, _ := strings.Cut(strings.ToLower(unsigned), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	written, err := strconv.ParseInt(cmp.Or(power, "0"), 10, 16)
	if err != nil {
		return number
	}
	digits := cmp.Or(strings.TrimLeft(whole+fraction, "0"), "0")
	exponent := int(written) - len(fraction)
	switch point := len(digits) + exponent; {
	case exponent > 0 || point < -5:
		return fmt.Sprintf("%s%sE%+d", sign, strings.TrimSuffix(digits[:1]+"."+digits[1:], "."), point-1)
	case point <= 0:
		return sign + "0." + strings.Repeat("0", -point) + digits
	default:
		return sign + strings.TrimSuffix(digits[:point]+"."+digits[point:], ".")
	}
}
