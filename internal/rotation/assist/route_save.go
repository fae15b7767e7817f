package assist

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"keyturn/internal/hint"
)

// RecordingNotice is what the user must be told of a recording that has been saved.
const RecordingNotice = "It leaves out passwords, codes, what fields hold and your username, but it has the pages' own words, " +
	"which may name you. Read it before you share it."

// recordingKey is the first member of every recording.
const recordingKey = `"keyturn_recording"`

// CheckRecordingPath says why SaveRecording would fail, so that a change need not be made in vain.
func CheckRecordingPath(path string) error {
	f, err := createBeside(path)
	if err != nil {
		return err
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

// SaveRecording writes a recording with mode 0600. It replaces only an empty file or an earlier recording.
func SaveRecording(path string, recording []byte) error {
	f, err := createBeside(path)
	if err != nil {
		return err
	}
	_, err = f.Write(recording)
	err = errors.Join(err, f.Close())
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("write the recording: %w", err), os.Remove(f.Name()))
	}
	return nil
}

// createBeside makes the private file that is to take the place of path. One that is there may be readable by others.
func createBeside(path string) (*os.File, error) {
	if !replaceable(path) {
		return nil, hint.New(path+" exists, and is not a recording", "name a new file")
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".keyturn-*")
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, hint.With(fmt.Errorf("cannot write %s: %w", path, failure.Err), "name a file in a folder that you can write to")
	}
	return f, err
}

func replaceable(path string) bool {
	info, err := os.Lstat(path)
	if err != nil {
		return true // there is nothing to lose, and creating it says what is wrong
	}
	if !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	start, err := io.ReadAll(io.LimitReader(f, 64))
	return err == nil && (len(start) == 0 || bytes.Contains(start, []byte(recordingKey)))
}
