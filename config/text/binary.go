package text

import (
	"bytes"
	"math/bits"
	"unicode/utf8"
)

// Each signature is one that no text would start with. Weaker ones are left to the content.
var signatures = []struct {
	offset      int
	mark, names string
}{
	{0, "\x1f\x8b", "a gzip file"},
	{0, "PK\x03\x04", "a zip archive or an Office document"},
	{0, "PK\x05\x06", "a zip archive"},
	{0, "\x28\xb5\x2f\xfd", "a zstd file"},
	{0, "\xfd7zXZ\x00", "an xz file"},
	{4, "1AY&SY", "a bzip2 file"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z archive"},
	{257, "ustar\x0000", "a tar archive"},
	{257, "ustar  \x00", "a tar archive"},
	{0, "\x89PNG\r\n\x1a\n", "a PNG image"},
	{0, "\xff\xd8\xff", "a JPEG image"},
	{8, "WEBPVP8", "a WebP image"},
	{0, "\xd0\xcf\x11\xe0", "an Office document"},
	{0, "SQLite format 3\x00", "a SQLite database"},
	{0, "\x7fELF", "a program"},
	{0, "\xcf\xfa\xed\xfe", "a program"},
	{0, "\x00asm", "a program"},
}

// Binary says what data is, such as "a gzip file", or nothing if it is text.
func Binary(data []byte) string {
	for _, s := range signatures {
		if bytes.HasPrefix(data[min(s.offset, len(data)):], []byte(s.mark)) {
			return s.names
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("%PDF-")) && (len(data) > 8 && data[8] != ' ' || bytes.Contains(data, []byte("%%EOF"))):
		return "a PDF document"
	case (bytes.HasPrefix(data, []byte("GIF87a")) || bytes.HasPrefix(data, []byte("GIF89a"))) && bytes.IndexByte(data, 0) >= 0:
		return "a GIF image"
	case IsWide(data):
		// Any bytes decode as UTF-16, but those of no text often break a surrogate pair.
		if data = []byte(Decode(data)); bytes.Count(data, []byte("\uFFFD"))*100 > utf8.RuneCount(data) && len(data) > 100 {
			return "binary data"
		}
	}
	if hasControlsOfBinary(data) {
		return "binary data"
	}
	if isUnbrokenNoise(data) {
		return "binary data or in an unknown encoding"
	}
	return ""
}

// isUnbrokenNoise finds samples and pixels that happen to hold no control character: much that is not UTF-8, and hardly a space.
func isUnbrokenNoise(data []byte) bool {
	const shortest = 256
	if len(data) < shortest || utf8.Valid(data) {
		return false
	}
	invalid := len(data) - len(bytes.ToValidUTF8(data, nil))
	return invalid*4 > len(data) && (bytes.Count(data, []byte(" "))+bytes.Count(data, []byte("\n")))*200 < len(data)
}

// MediaType returns the type of an image or a PDF that a model can be shown, or nothing.
func MediaType(data []byte) string {
	const enough = 4096 // so that a long log is not searched to its end
	return map[string]string{
		"a PNG image": "image/png", "a JPEG image": "image/jpeg", "a GIF image": "image/gif", "a WebP image": "image/webp", "a PDF document": "application/pdf",
	}[Binary(data[:min(len(data), enough)])]
}

// hasControlsOfBinary tells binary data from a log with escapes, separators or a hole of NULs:
// text uses few kinds of control character, or few of them.
func hasControlsOfBinary(data []byte) bool {
	const ofTerminals uint32 = 1<<'\a' | 1<<'\b' | 1<<'\t' | 1<<'\n' | 1<<'\v' | 1<<'\f' | 1<<'\r' | 1<<0x0e | 1<<0x0f | 1<<0x1b
	var seen uint32
	controls, size := 0, len(data)
	for _, b := range data {
		if b == 0 {
			size--
		} else if b < ' ' && ofTerminals&(1<<b) == 0 {
			controls, seen = controls+1, seen|1<<b
		}
	}
	switch kinds := bits.OnesCount32(seen); {
	case size == 0:
		return len(data) > 0
	case controls*50 <= size:
		return false
	case !utf8.Valid(data):
		return kinds >= 2 || size < len(data)
	default:
		return kinds >= 6 || kinds >= 3 && controls*3 > size
	}
}
