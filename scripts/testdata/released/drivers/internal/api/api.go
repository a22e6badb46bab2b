package api

import "time"

type Credential struct {
	Token   string
	Source  string
	Expires time.Time
}
