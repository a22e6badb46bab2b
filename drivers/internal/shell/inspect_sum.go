package shell

import (
	"regexp"
	"slices"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

const updates words = "+= -= *= /= %= &= |= ^= <<= >>="

var (
	constant = regexp.MustCompile(`^(-?\d{1,18}|([1-9]\d?#|0[xX])\w{1,16})$`)
	count    = regexp.MustCompile(`^(0|[1-9]\d{0,5})$`)
)

func isCount(expr syntax.ArithmExpr) bool {
	word, ok := expr.(*syntax.Word)
	return ok && count.MatchString(word.Lit())
}

func changesVariable(node syntax.Node) bool {
	if n, ok := node.(*syntax.UnaryArithm); ok {
		return n.Op == syntax.Inc || n.Op == syntax.Dec
	}
	n, ok := node.(*syntax.BinaryArithm)
	return ok && (n.Op == syntax.Assgn || updates.has(n.Op.String()))
}

// arithmetic keeps to sums that cannot fail, since the two shells recover in different ways.
func (in *inspector) arithmetic(node syntax.Node) {
	switch n := node.(type) {
	case *syntax.ArithmExp:
		in.terms(n.X)
	case *syntax.ParenArithm:
		in.terms(n.X)
	case *syntax.ArithmCmd:
		in.terms(n.X)
	case *syntax.UnaryArithm:
		word, _ := n.X.(*syntax.Word)
		in.exact(!is[*syntax.UnaryArithm](n.X) && (n.Op != syntax.Inc && n.Op != syntax.Dec || word != nil && syntax.ValidName(word.Lit())), "this "+n.Op.String())
		in.terms(n.X)
	case *syntax.BinaryArithm:
		op := n.Op.String()
		right, _ := n.Y.(*syntax.Word)
		isSmall := isCount(n.Y) && right.Lit() != "0" && (op[0] == '/' || op[0] == '%' || len(right.Lit()) == 1)
		in.exact(words("+ - * & | ^ == != < <= > >= && || ? : , = += -= *= &= |= ^=").has(op) || isSmall, op+" with what may be out of range")
		// bash pastes text before it computes, so $a is read first and always, and a-$b can become a--1.
		in.exact(!holds(n.Y, is[*syntax.ParamExp]) || !words("&& || ?").has(op) && !holds(n.X, changesVariable), "$ in a part of a sum that comes later")
		in.exact(op != "-" || right != nil && right.Lit() != "" || n.Y.Pos().Offset() > n.OpPos.Offset()+1, "- right before an expansion")
		if left, ok := n.X.(*syntax.Word); ok && op == "=" && left.Lit() != "" {
			in.exact(syntax.ValidName(left.Lit()) && !slices.Contains(in.arrays, left.Lit()), "this =")
			in.variable(left.Lit())
		} else {
			in.terms(n.X)
		}
		in.terms(n.Y)
	}
}

// terms accepts numbers, and variables that hold one. The walk reaches what is no single word.
func (in *inspector) terms(terms ...syntax.ArithmExpr) {
	for _, term := range terms {
		word, ok := term.(*syntax.Word)
		if in.exact(term != nil, "an empty sum"); !ok {
			continue
		}
		if name := word.Lit(); syntax.ValidName(name) {
			in.variable(name)
			in.exact(!slices.Contains(in.arrays, name), "an array in a sum")
			word = valueOf(name)
		} else if name != "" {
			_, err := expand.Arithm(nil, word)
			in.exact(err == nil && constant.MatchString(name), "this number")
			continue
		}
		// A test for digits is a sign and no proof, so guardSum looks at the value too.
		param, _ := word.Parts[len(word.Parts)-1].(*syntax.ParamExp)
		isTested := param != nil && isBare(param) && slices.Contains(in.tested, param.Param.Value) &&
			(len(word.Parts) == 1 || len(word.Parts) == 2 && words("8# 10#").has(leadingText(word)))
		in.exact(isTested || in.classOf(word) == number && (is[*syntax.BinaryTest](in.above(0)) || !holds(word, isQuoted)), "what may be no number in a sum")
	}
}
