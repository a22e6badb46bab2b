package text

// Doubt is the released name of [EncodingWarning].
func Doubt(name string, data []byte) string { return EncodingWarning(name, data) }
