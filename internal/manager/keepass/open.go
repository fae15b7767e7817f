package keepass

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
	"keyturn/internal/plain"
)

// errWrongKey is keepassxc-cli's answer to any part of the key being wrong or missing.
var errWrongKey = errors.New("invalid credentials")

// masterKey is the password's part in a database's key. To KeePass, an empty
// password is not the same as none.
type masterKey struct {
	password string
	none     bool
}

// CheckYubiKey returns an error unless slot is empty, or names one as keepassxc-cli does.
func CheckYubiKey(slot string) error {
	if !regexp.MustCompile(`^([12](:[0-9]+)?)?$`).MatchString(slot) {
		return hint.New("that is not a YubiKey slot", "give 1 or 2, and if you have several keys its serial number, as in 2:7370001")
	}
	return nil
}

// Unlock implements manager.Unlocker. An empty secret stands for an empty password, or for none.
func (d *Database) Unlock(ctx context.Context, secret string) error {
	if strings.ContainsAny(secret, "\r\n") {
		return manager.ErrWrongSecret
	}
	_, err := d.unlock(ctx, secret)
	if errors.Is(err, errWrongKey) {
		return hint.With(manager.ErrWrongSecret, d.whatToCheck())
	}
	return err
}

// whatToCheck names every part of the key, since the file does not say which it needs.
func (d *Database) whatToCheck() string {
	given, lacking := []string{"the master password"}, []string{}
	if d.KeyFile != "" {
		given = append(given, "the key file")
	} else {
		lacking = append(lacking, "a key file (--key-file)")
	}
	if d.YubiKey != "" {
		given = append(given, "the hardware key's slot")
	} else {
		lacking = append(lacking, "a hardware key (--yubikey)")
	}
	advice := "check " + strings.Join(given, " and ")
	if len(lacking) > 0 {
		advice += "; if the database also needs " + strings.Join(lacking, " or ") + ", link it with that"
	}
	return advice
}

// unlock keeps the key that secret stands for, and returns the export that proved it.
func (d *Database) unlock(ctx context.Context, secret string) ([]byte, error) {
	keys := []masterKey{{password: secret}}
	hasOtherPart := d.KeyFile != "" || d.YubiKey != ""
	if secret == "" && hasOtherPart {
		keys = []masterKey{{none: true}, {password: ""}}
	}
	for _, key := range keys {
		xml, err := d.exportWith(ctx, key)
		if errors.Is(err, errWrongKey) {
			continue
		}
		if err == nil {
			d.key = &key
		}
		return xml, err
	}
	return nil, errWrongKey
}

// export returns the database as XML, or ErrLocked.
func (d *Database) export(ctx context.Context) ([]byte, error) {
	// A key file may be all that the database needs. A hardware key is never
	// tried unasked, since it would wait for a touch.
	mayNeedNoSecret := d.KeyFile != "" && d.YubiKey == "" && !d.needsSecret
	var xml []byte
	var err error
	switch {
	case d.key != nil:
		xml, err = d.exportWith(ctx, *d.key)
	case mayNeedNoSecret:
		xml, err = d.unlock(ctx, "")
	default:
		// Nobody should be asked for a password that could not be tried.
		_, err = d.call(masterKey{})
		if err == nil {
			err = errWrongKey
		}
	}
	if errors.Is(err, errWrongKey) {
		d.key, d.needsSecret = nil, true
		return nil, manager.ErrLocked
	}
	return xml, err
}

func (d *Database) exportWith(ctx context.Context, key masterKey) ([]byte, error) {
	call, err := d.call(key, "export", "-f", "xml")
	if err != nil {
		return nil, err
	}
	settings, err := englishSettings()
	if err != nil {
		return nil, hint.With(fmt.Errorf("make settings for keepassxc-cli: %w", err), "check that the temporary folder can be written")
	}
	defer func() { _ = os.RemoveAll(settings) }()
	call.Env = append(call.Env, "KPXC_CONFIG="+filepath.Join(settings, "config.ini"), "KPXC_CONFIG_LOCAL="+filepath.Join(settings, "local.ini"))
	call.Unset = []string{"LANGUAGE"}
	xml, err := call.Run(ctx)
	if failure, failed := errors.AsType[*program.Failure](err); failed {
		return nil, d.diagnose(failure)
	}
	return xml, err
}

// englishSettings makes a folder of settings under which keepassxc-cli speaks
// English. Its exit code is the same for every failure, so its words must tell
// them apart. It rewrites whichever file it is given, so that must be our own.
func englishSettings() (dir string, err error) {
	dir, err = os.MkdirTemp("", "keyturn-keepassxc")
	if err != nil {
		return "", err
	}
	if err := os.WriteFile(filepath.Join(dir, "config.ini"), []byte("[GUI]\nLanguage=en_US\n"), 0o600); err != nil {
		return "", errors.Join(err, os.RemoveAll(dir))
	}
	return dir, nil
}

// diagnose says why the database could not be opened.
func (d *Database) diagnose(failure *program.Failure) error {
	const reading = "Error while reading the database: "
	stderr := withoutPrompt(failure.Stderr)
	_, reason, whileReading := strings.Cut(stderr, reading)
	failure.Stderr = stderr
	if whileReading {
		failure.Stderr = reason
	}
	switch {
	case strings.Contains(reason, "Invalid credentials"):
		return errWrongKey
	case d.YubiKey != "" && strings.Contains(stderr, "challenge"):
		return hint.With(fmt.Errorf("the hardware key did not answer: %w", failure), "plug it in, touch it when it blinks, and check the slot given to --yubikey")
	case strings.Contains(reason, "Unsupported"):
		return hint.With(fmt.Errorf("the database is in a format that this KeePassXC does not know: %w", failure), "update KeePassXC")
	case whileReading:
		return hint.With(fmt.Errorf("%s is damaged: %w", plain.Text(d.Path), failure), restoreBackup)
	case strings.Contains(stderr, "Failed to open"), strings.Contains(stderr, "Failed to load key file"):
		return hint.With(failure, "check the file; a Snap or Flatpak sees only the folders that it was given, such as your home folder")
	}
	return hint.With(failure, `check that "keepassxc-cli ls" opens the database in a terminal`)
}

func withoutPrompt(stderr string) string {
	lines := slices.DeleteFunc(strings.Split(stderr, "\n"), func(line string) bool { return strings.HasPrefix(line, "Enter password to unlock") })
	return strings.Join(lines, "\n")
}

// call prepares a run of keepassxc-cli on the database, after the checks that need no key.
func (d *Database) call(key masterKey, args ...string) (program.Call, error) {
	cli, err := findCommand()
	if err != nil {
		return program.Call{}, err
	}
	if err := checkHeader(d.Path); err != nil {
		return program.Call{}, err
	}
	call := program.Call{Program: cli.program, Args: slices.Concat(cli.args, args), Env: []string{"LC_ALL=C.UTF-8", "ENCODING_OVERRIDE=UTF-8"}}
	if d.KeyFile != "" {
		if _, err := os.Stat(d.KeyFile); err != nil {
			return program.Call{}, hint.With(fmt.Errorf("read the key file: %w", err), "put it back, or link the database again with its key file")
		}
		call.Args = append(call.Args, "-k", d.KeyFile)
	}
	if d.YubiKey != "" {
		call.Args = append(call.Args, "-y", d.YubiKey)
	}
	if key.none {
		call.Args = append(call.Args, "--no-password")
	} else {
		call.Stdin, call.Secrets = key.password+"\n", []string{key.password}
	}
	call.Args = append(call.Args, "--", d.Path)
	return call, nil
}
