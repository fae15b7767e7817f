package browser

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
)

// oldestChromium is the first version with all that the page scripts use. The
// latest of that is URL.parse; checkVisibility's options came with 121.
const oldestChromium = 126

// tooOldError reports a browser that is built on that version of Chromium.
type tooOldError int

func (e tooOldError) Error() string {
	return fmt.Sprintf("it is built on Chromium %d, and keyturn needs %d or later", int(e), oldestChromium)
}

// chromiumVersion finds the engine's version in a user agent, which is the same for every maker.
var chromiumVersion = regexp.MustCompile(`Chrome/(\d+)\.`)

// checkVersion lets a browser pass that does not say which version it is.
func (b *Browser) checkVersion(ctx context.Context) error {
	about, err := call[struct{ UserAgent string }](ctx, b.conn, "", "Browser.getVersion", nil)
	if err != nil {
		return err
	}
	match := chromiumVersion.FindStringSubmatch(about.UserAgent)
	if match == nil {
		return nil
	}
	version, _ := strconv.Atoi(match[1]) // too many digits give the largest number
	if version < oldestChromium {
		return tooOldError(version)
	}
	return nil
}
