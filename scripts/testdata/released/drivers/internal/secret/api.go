package secret

type Set struct {
	_ func()
}

func (*Set) PublicEndpoint(endpoint string) string { select {} }
func (*Set) Add(secret string)                     { select {} }
func (*Set) Forms() []string                       { select {} }
func (*Set) Mask(text string) string               { select {} }
