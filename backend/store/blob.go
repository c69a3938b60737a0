package store

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"sync"
)

// chunkSize is how much of a blob is compressed as one piece, and so how much
// must be unpacked to read from the middle. It is part of the file format.
const chunkSize = 1 << 20

// packer compresses and hashes what is written to it.
type packer struct {
	hash    hash.Hash
	size    int64
	pending []byte
	chunks  [][]byte
}

func newPacker() *packer { return &packer{hash: sha256.New()} }

func (p *packer) Write(data []byte) (int, error) {
	p.hash.Write(data)
	p.size += int64(len(data))
	for rest := data; len(rest) > 0; {
		n := min(len(rest), chunkSize-len(p.pending))
		p.pending, rest = append(p.pending, rest[:n]...), rest[n:]
		if len(p.pending) == chunkSize {
			p.compress()
		}
	}
	return len(data), nil
}

var compressors = sync.Pool{New: func() any {
	compressor, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed)
	return compressor
}}

func (p *packer) compress() {
	var packed bytes.Buffer
	compressor := compressors.Get().(*gzip.Writer)
	defer compressors.Put(compressor)
	compressor.Reset(&packed)
	_, _ = compressor.Write(p.pending) // A buffer takes everything.
	compressor.Close()
	p.chunks, p.pending = append(p.chunks, packed.Bytes()), p.pending[:0]
}

// insert stores the blob unless the workspace has it, and returns its digest.
func (p *packer) insert(tx *sql.Tx) (string, error) {
	digest := hex.EncodeToString(p.hash.Sum(nil))
	result, err := tx.Exec("INSERT INTO blob VALUES (?, ?) ON CONFLICT DO NOTHING", digest, p.size)
	if err != nil {
		return "", err
	}
	if added, err := result.RowsAffected(); err != nil || added == 0 {
		return digest, err
	}
	if len(p.pending) > 0 {
		p.compress()
	}
	for position, chunk := range p.chunks {
		if _, err := tx.Exec("INSERT INTO chunk VALUES (?, ?, ?)", digest, position, chunk); err != nil {
			return "", err
		}
	}
	return digest, nil
}

func dropUnusedBlobs(tx *sql.Tx) error {
	_, err := tx.Exec(`DELETE FROM blob
		WHERE NOT EXISTS (SELECT 1 FROM revision_file WHERE blob = digest)
		AND NOT EXISTS (SELECT 1 FROM artefact WHERE blob = digest)`)
	return err
}

// File describes a stored file.
type File struct {
	Name string `json:"name"`
	// Digest is the SHA-256 of the content, in hexadecimal.
	Digest string `json:"digest"`
	Size   int64  `json:"size"`
}

func (f *File) columns() []any { return []any{&f.Name, &f.Digest, &f.Size} }

func (s *Store) open(file File) *io.SectionReader {
	return io.NewSectionReader(&unpacker{db: s.reader, file: file, position: -1}, 0, file.Size)
}

func (s *Store) readAll(file File) ([]byte, error) {
	data := make([]byte, file.Size)
	_, err := io.ReadFull(s.open(file), data)
	return data, err
}

// unpacker reads a blob and keeps the chunk that it read last.
type unpacker struct {
	db       *sql.DB
	file     File
	mutex    sync.Mutex
	position int64
	chunk    []byte
}

func (u *unpacker) ReadAt(into []byte, offset int64) (int, error) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	read := 0
	for read < len(into) {
		at := offset + int64(read)
		if at >= u.file.Size {
			return read, io.EOF
		}
		if err := u.load(at / chunkSize); err != nil {
			return read, fmt.Errorf("cannot read %s from the workspace: %w", u.file.Name, err)
		}
		read += copy(into[read:], u.chunk[at%chunkSize:])
	}
	return read, nil
}

func (u *unpacker) load(position int64) error {
	if position == u.position {
		return nil
	}
	var packed []byte
	if err := u.db.QueryRow("SELECT gzip FROM chunk WHERE blob = ? AND position = ?", u.file.Digest, position).Scan(&packed); err != nil {
		return err
	}
	decompressor, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return err
	}
	chunk, err := io.ReadAll(io.LimitReader(decompressor, chunkSize+1))
	if err != nil {
		return err
	}
	if want := min(chunkSize, u.file.Size-position*chunkSize); int64(len(chunk)) != want {
		return fmt.Errorf("a piece has %d bytes instead of %d", len(chunk), want)
	}
	u.position, u.chunk = position, chunk
	return nil
}
