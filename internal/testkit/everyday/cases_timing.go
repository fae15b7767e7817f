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
		{
			// The page says how long the change takes.
			Name: "takes-a-moment", Want: MustChange,
			pages:     pages{"/saved": shop(status("Thanks! Please allow up to 10 seconds before you use your new password."))},
			intercept: takesEffectAfter(6 * time.Second),
		},
		{
			// Each route of a single-page application is drawn only when its data has come.
			Name: "late-routes", Want: MustChange,
			pages: pages{"/my": shop(`<div id=view></div>
				<template id=home><h1>Your account</h1><a href=#/access>Security</a></template>
				<template id=access><h1>Change password</h1>` + changeForm + `</template><script>
				async function draw() {
					const route = location.hash.slice(2) || 'home'
					view.replaceChildren()
					await fetch('/late/' + route)
					view.replaceChildren(document.getElementById(route).content.cloneNode(true))
				}
				onhashchange = draw
				draw()
			</script>`)},
		},
		{
			// The menu's button is drawn at once, and does nothing until a late script has come.
			Name: "dead-until-loaded", Want: MustChange,
			menu: `<button id=m>Account</button> ` + signOutLink +
				`<script>fetch('/late/app.js').then(() => m.onclick = () => location = '/my/password')</script>`,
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
