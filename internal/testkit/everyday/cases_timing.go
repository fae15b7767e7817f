package everyday

import "time"

// timingCases are slow, or never at rest.
func timingCases() []Case {
	return []Case{
		{
			Name: "slow", Want: MustChange,
			delay: 2 * time.Second,
		},
		{
			// A ticker, a beacon and a long poll never rest.
			Name: "never-idle", Want: MustChange,
			everywhere: `<p id=tick></p><script>
				fetch('/poll')
				setInterval(() => tick.textContent = 'Sale ends in ' + (1e6 - Date.now() % 1e6), 100)
				setInterval(() => fetch('/beat', {method: 'POST'}), 700)
			</script>`,
		},
		{
			// For eight seconds the sign-in refuses the new password, as the page says.
			Name: "propagates", Want: MayStop,
			pages:     pages{"/saved": shop(status("Saved. It can take a few seconds to work everywhere."))},
			intercept: takesEffectAfter(8 * time.Second),
		},
	}
}

// takesEffectAfter refuses every sign-in for a while after the change.
func takesEffectAfter(wait time.Duration) func(*request) bool {
	return func(q *request) bool {
		if !q.posts("/login") || time.Since(q.submitted) >= wait {
			return false
		}
		return q.refuse(q.pageAt("/login"))
	}
}
