package shell

import (
	"slices"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

var (
	constant = onDemand(`^(-?\d{1,18}|([1-9]\d?#|0[xX])\w{1,16})$`)
	count    = onDemand(`^(0|[1-9]\d{0,5})$`)
)

func isCount(expr syntax.ArithmExpr) bool {
	word, ok := expr.(*syntax.Word)
	return ok && count().MatchString(word.Lit())
}

// arithmetic keeps to sums that change nothing and cannot fail, since the two shells recover in different ways.
func (in *inspector) arithmetic(node syntax.Node) {
	switch n := node.(type) {
	case *syntax.ArithmExp:
		in.terms(n.X)
	case *syntax.ParenArithm:
		in.terms(n.X)
	case *syntax.ArithmCmd:
		in.terms(n.X)
	case *syntax.UnaryArithm:
		in.exact(words("! ~ + -").has(n.Op.String()) && !is[*syntax.UnaryArithm](n.X), n.Op.String()+" in a sum")
		in.terms(n.X)
	case *syntax.BinaryArithm:
		op := n.Op.String()
		right, _ := n.Y.(*syntax.Word)
		isSafe := words("/ % << >> **").has(op) && isCount(n.Y) && right.Lit() != "0" && (op == "/" || op == "%" || len(right.Lit()) == 1)
		in.exact(words("+ - * & | ^ == != < <= > >= && || ? : ,").has(op) || isSafe, op+" in a sum")
		// bash pastes text before it computes, so $a is read first and always, and a-$b can become a--1.
		in.exact(!holds(n.Y, is[*syntax.ParamExp]) || !words("&& || ?").has(op), "$ in a part of a sum that comes later")
		in.exact(op != "-" || right != nil && right.Lit() != "" || n.Y.Pos().Offset() > n.OpPos.Offset()+1, "- right before an expansion")
		in.terms(n.X, n.Y)
	}
}

// terms accepts numbers, and variables that hold one. The walk reaches what is no single word.
func (in *inspector) terms(terms ...syntax.ArithmExpr) {
	for _, term := range terms {
		word, ok := term.(*syntax.Word)
		if in.exact(term != nil, "an empty sum"); !ok {
			continue
		}
		in.summed = append(in.summed, word)
		if name := word.Lit(); syntax.ValidName(name) {
			in.variable(name)
			in.exact(!slices.Contains(in.arrays, name), "an array in a sum")
			word = valueOf(name)
		} else if name != "" {
			_, err := expand.Arithm(nil, word)
			in.exact(err == nil && constant().MatchString(name), "this number")
			continue
		}
		in.exact(in.testedIn(word) != "" || in.classOf(word) == number && (is[*syntax.BinaryTest](in.above(0)) || !holds(word, isQuoted)), "what may be no number in a sum")
	}
}

// testedIn returns x for a term such as $x or 8#$x, if the driver tests x for digits.
func (in *inspector) testedIn(term *syntax.Word) string {
	param, _ := term.Parts[len(term.Parts)-1].(*syntax.ParamExp)
	if param == nil || !isBare(param) || !slices.Contains(in.tested, param.Param.Value) ||
		len(term.Parts) > 2 || len(term.Parts) == 2 && !words("8# 10#").has(leadingText(term)) {
		return ""
	}
	return param.Param.Value
}
