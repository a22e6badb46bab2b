package trial

import (
	"hash/maphash"
	"io"
	"os"
	"runtime"
	"sync"
)

// headSize is as much as git reads to tell whether a file is binary.
const headSize = 8000

// A fingerprint tells one file's bytes from another's.
type fingerprint struct {
	size int64
	sum  uint64
}

// The seed is this process's own, so no agent can make two files with one fingerprint.
var fingerprintSeed = sync.OnceValue(maphash.MakeSeed)

// A content is the bytes of a file at one moment. The zero value is empty.
type content struct {
	fingerprint
	stored *io.SectionReader // all of them, or only the head of a file that is too large to be shown
}

func (c content) storedSize() int64 {
	if c.stored == nil {
		return 0
	}
	return c.stored.Size()
}

func (c content) isWhole() bool { return c.storedSize() == c.size }

// read returns the first bytes that are stored, up to the limit.
func (c content) read(limit int64) ([]byte, error) {
	data := make([]byte, min(c.storedSize(), limit))
	if len(data) == 0 {
		return nil, nil
	}
	_, err := c.stored.ReadAt(data, 0)
	return data, err
}

func (c content) head() []byte {
	head, _ := c.read(headSize) // A file that cannot be read passes for text, and fails when it is compared.
	return head
}

// A store holds the bytes of files one after another, each only once. That is much cheaper than a second tree.
type store struct {
	file   *os.File
	end    int64
	known  map[fingerprint]content // these may lie in another store
	buffer []byte
}

func newStore(dir string) (*store, error) {
	file, err := os.CreateTemp(dir, tempPrefix)
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // Where the system allows it, this hides the file from the agent.
	return &store{file: file, known: make(map[fingerprint]content), buffer: make([]byte, 128*1024)}, nil
}

// add reads a file of the given size. If that is over the limit, only its head is stored.
func (s *store) add(file *os.File, size, limit int64) (content, error) {
	var hash maphash.Hash
	hash.SetSeed(fingerprintSeed())
	size, err := s.copyBytes(&hash, io.NewSectionReader(file, 0, size))
	if err != nil {
		return content{}, err
	}
	c := content{fingerprint: fingerprint{size, hash.Sum64()}}
	wanted := size
	if size > limit {
		wanted = headSize
	}
	if known, isKnown := s.known[c.fingerprint]; isKnown && known.storedSize() >= wanted {
		return known, nil
	}
	written, err := s.copyBytes(s.file, io.NewSectionReader(file, 0, wanted))
	c.stored = io.NewSectionReader(s.file, s.end, written)
	s.end += written
	if err == nil {
		s.known[c.fingerprint] = c
	}
	return c, err
}

// copyBytes hides the methods by which io.CopyBuffer would make a new buffer for each file.
func (s *store) copyBytes(to io.Writer, from io.Reader) (int64, error) {
	return io.CopyBuffer(struct{ io.Writer }{to}, struct{ io.Reader }{from}, s.buffer)
}

// close does nothing to a nil store.
func (s *store) close() {
	if s == nil {
		return
	}
	s.file.Close()
	if runtime.GOOS == "windows" {
		os.Remove(s.file.Name())
	}
}
