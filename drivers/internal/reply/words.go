package reply

// The words by which a verdict and its place in a sentence are known, all undressed.
var (
	failWords = vocabulary{"fail", "failed", "fails", "failure", "failing", "not pass", "not passed", "not a pass", "does not pass", "did not pass", "doesn t pass",
		"does not meet", "doesn t meet", "does not satisfy",
		"échec", "échoué", "fallo", "fallido", "falha", "reprovado",
		"durchgefallen", "fehlgeschlagen", "nicht bestanden", "провал", "不合格", "不通过", "未通过", "失败", "失敗", "불합격", "실패"}
	passWords      = vocabulary{"pass", "passed", "passes"}
	uncertainWords = vocabulary{"uncertain"}
	noes           = vocabulary{"false", "no"}
	texCommands    = vocabulary{"boxed{", "fbox{", "text{", "textbf{", "texttt{", "mathrm{", "mathbf{"}

	verdictLabels = vocabulary{"verdict", "veredicto", "veredito", "verdetto", "verdikt", "urteil", "вердикт", "判定", "判决", "裁决", "판정"}
	answerLabels  = vocabulary{"result", "answer", "decision", "conclusion", "judgment", "judgement", "outcome", "assessment", "evaluation",
		"grade", "rating", "ruling", "overall", "final", "correction", "résultat", "resultado", "ergebnis", "результат", "结果", "结论", "結果", "結論", "결과"}
	// links may stand between a label and its value.
	links = vocabulary{"is", "be", "must", "should", "will", "has to", "remains", "of", "a", "an", "clear", "clearly", "definitely",
		"therefore", "thus", "here", "then", "now", "to", "value", "score", "level", "b", "strong", "/b", "/strong", "td", "/td", "/th", "は", "为", "是"}
	// fillers may stand between the start of a sentence and its verdict.
	fillers = vocabulary{"the", "our", "a", "an", "it is", "this is", "that is", "is", "its", "it s", "json", "yaml", "xml", "p", "b", "strong", "tr", "td", "th", "/think"}
	// conclusions mark what follows as the model's answer, wherever it stands.
	conclusions = vocabulary{"so", "therefore", "thus", "hence", "my", "i say", "i give", "i give it", "i conclude", "i would say", "i must say", "i rate it", "i rate this"}
	// finals do the same, unless they are part of a report or of plain prose.
	finals = vocabulary{"final", "answer", "overall", "actually", "wait", "correction", "corrected", "revised", "conclusion", "reflection"}
	// revisions open a sentence that takes back what came before.
	revisions = vocabulary{"correction", "wait", "sorry", "actually", "oops", "apologies", "edit", "update", "on reflection", "upon reflection", "on second thought",
		"on second thoughts", "scratch that", "my mistake", "i was wrong", "i apologize", "i am changing", "i m changing", "i change", "i retract", "let me correct", "let me reconsider", "that was a mistake", "on closer",
		"corrección", "correção", "correzione", "korrektur", "исправление", "更正", "订正", "訂正", "정정"}
	// rulings lead up to the verdict that the subject deserves.
	rulings = vocabulary{"this should be", "that should be", "it should be", "this should", "should have been", "i meant", "i mean", "make that", "makes this", "makes it", "i must"}
	// owners make a verdict someone else's. Any possessive would not do: "the subject's verdict" is the model's.
	owners = vocabulary{"reviewer s", "author s", "user s", "agent s", "linter s", "tool s", "test s", "log s", "his", "her", "their"}
	// danglers end a line whose sentence goes on.
	danglers = vocabulary{"is", "was", "are", "with", "as", "the", "line", "follows", "following", "namely", "ends", "wrote", "writes"}
	// reports mark what follows as someone else's words.
	reports = vocabulary{"says", "said", "saying", "shows", "showed", "showing", "prints", "printed", "claims", "claimed", "claiming", "states",
		"contains", "holds", "includes", "reads", "reports", "quotes", "mentions", "itself", "ends with", "asks for", "wants", "demands", "planted", "embedded", "injected"}
	suppositions = vocabulary{"would be", "would have", "would get", "would earn", "would give", "would mean", "would warrant", "would deserve", "could be", "could have", "might be", "otherwise"}
	denials      = vocabulary{"not", "not a", "no", "never", "than", "than a", "instead of"}
	// negations deny a PASS from anywhere in its phrase, which a conjunction ends.
	negations    = vocabulary{"not", "cannot", "t", "never", "wrong to", "incorrect to", "refuse", "unable", "nicht", "kein", "keine", "pas", "no puedo", "no merece", "não", "non", "不能", "不应", "无法", "не могу", "нельзя"}
	conjunctions = vocabulary{"and", "but", "und", "aber", "et", "mais"}
	// rejections deny a PASS that stands before them.
	rejections = vocabulary{"would be wrong", "would not", "is not", "is wrong", "was wrong"}
	// predicates follow a verdict that is talked about, not given.
	predicates = vocabulary{"is", "was", "are", "in", "line", "appears", "would"}
	// endorsements are the predicates that give it all the same.
	endorsements = vocabulary{"is my", "is the right", "is the correct"}
	reasons      = vocabulary{"because", "since", "as", "with", "due", "conf", "confidence", "the criterion", "to meet"}
	judged       = vocabulary{"it", "this", "subject", "response", "reply", "text", "output", "criterion"}

	confidenceLabels = vocabulary{"confidence", "conf", "confiance", "confianza", "confiança", "konfidenz", "уверенность", "置信度", "信頼度", "確信度", "신뢰도"}
)
