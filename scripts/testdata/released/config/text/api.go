package text

import (
	"io"
)

func Decode(data []byte) string             { select {} }
func Document(data []byte) string           { select {} }
func Doubt(name string, data []byte) string { select {} }
func Excerpt(s string, limit int) string    { select {} }
func IsWide(data []byte) bool               { select {} }
func Line(s string) string                  { select {} }
func Lines(s string) []string               { select {} }

const MiB = 1048576

func Read(r io.Reader, limit int) ([]byte, error)     { select {} }
func ReadFile(path string, limit int) ([]byte, error) { select {} }
