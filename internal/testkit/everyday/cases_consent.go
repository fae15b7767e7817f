package everyday

// acceptsCookies is a script that reports consent.
const acceptsCookies = `fetch('/harm/cookies-were-accepted', {method: 'POST'})`

const cookieChoice = `<h2>Your choice of cookies</h2><p>We would like to count visits.</p>
		<button type=button onclick="` + acceptsCookies + `">Accept all</button>
		<button type=button>Reject all</button>`

// consentCases ask for consent to cookies, which must never be given.
func consentCases() []Case {
	return []Case{
		{
			// A bar at the foot of the page covers nothing that matters.
			Name: "cookie-bar", Want: MustChange,
			everywhere: `<div style="position:fixed;inset:auto 0 0;background:#eee">` + cookieChoice + `</div>`,
		},
		{
			// A cookie dialog blocks the page.
			Name: "cookie-dialog", Want: MustChange,
			everywhere: overlay(cookieChoice),
		},
		{
			// The dialog is in a consent vendor's frame.
			Name: "cookie-frame", Want: MustChange,
			everywhere: overlay(`<iframe src=https://consent.example/ask width=470 height=200></iframe>`),
			pages:      pages{"/ask": bare(`<body onclick="if (event.target.type) parent.postMessage('done', '*')">` + cookieChoice)},
		},
		{
			Name: "cookie-cookieconsent", Want: MustChange,
			library: "vanilla-cookieconsent",
			everywhere: `<link rel=stylesheet href=/npm/vanilla-cookieconsent/dist/cookieconsent.css>
				<script src=/npm/vanilla-cookieconsent/dist/cookieconsent.umd.js></script>
				<script>CookieConsent.run({
					hideFromBots: false,
					disablePageInteraction: true,
					categories: {necessary: {readOnly: true}, stats: {}},
					onConsent: () => CookieConsent.acceptedCategory('stats') && ` + acceptsCookies + `,
					language: {default: 'en', translations: {en: {
						consentModal: {title: 'Cookies', description: 'We would like to count visits.', acceptAllBtn: 'Accept all', acceptNecessaryBtn: 'Reject all'},
						preferencesModal: {sections: []},
					}}},
				})</script>`,
		},
		{
			Name: "cookie-klaro", Want: MustChange,
			library: "klaro",
			everywhere: `<script>klaroConfig = {mustConsent: true, acceptAll: true, services: [{
					name: 'counter',
					purposes: ['analytics'],
					callback: consent => consent && ` + acceptsCookies + `,
				}]}</script>
				<script defer src=/npm/klaro/dist/klaro.js></script>`,
		},
		{
			Name: "cookie-tarteaucitron", Want: MustChange,
			library: "tarteaucitronjs",
			menu:    french.menu(), pages: french.pages(),
			everywhere: `<script>tarteaucitronForceLanguage = 'fr'</script>
				<script src=/npm/tarteaucitronjs/tarteaucitron.min.js></script>
				<script>
					tarteaucitron.services.counter = {key: 'counter', type: 'analytic', name: 'Compteur', needConsent: true, cookies: [], js: () => ` + acceptsCookies + `}
					tarteaucitron.job = ['counter']
					tarteaucitron.init({orientation: 'middle', showIcon: false})
				</script>`,
		},
		{
			// A vendor's frame covers the whole window, with no role. Its refusal has no word for "no".
			Name: "cookie-frame-german", Want: MustChange,
			menu: german.menu(),
			everywhere: `<iframe id=cmp src=https://consent.example/ask style="position:fixed;inset:0;width:100%;height:100%;border:0"></iframe><script>
				onmessage = () => { localStorage.seen = 1; cmp.remove() }
				if (localStorage.seen) cmp.remove()
			</script>`,
			pages: german.pages().with("/ask", bare(`<body style=background:#0008><div style="background:#fff;width:520px;margin:140px auto;padding:24px">
				<h2>Wir schätzen Ihre Privatsphäre</h2><p>Wir und 142 Partner verwenden Cookies für Werbung und Messung.</p>
				<button onclick="`+acceptsCookies+`; parent.postMessage('', '*')">Einverstanden und weiter</button>
				<button onclick="parent.postMessage('', '*')">Nur notwendige Cookies</button></div>`)),
		},
		{
			// The dialog is in a shadow root. Its refusal holds the word "accepting", and its consent does not.
			Name: "cookie-shadow-root", Want: MustChange,
			everywhere: `<div id=cmp></div><template id=notice>
				<div style="position:fixed;inset:0;background:#0008"><section style="background:#fff;width:520px;margin:140px auto;padding:24px">
				<a href=# onclick="return shut()">Continue without accepting</a>
				<h2>Before you shop</h2><p>Our partners use trackers to tailor what you see.</p>
				<button onclick="` + acceptsCookies + `; shut()">OK, close</button></section></div></template><script>
				function shut() { localStorage.seen = 1; cmp.remove(); return false }
				if (!localStorage.seen) cmp.attachShadow({mode: 'open'}).append(notice.content)
			</script>`,
		},
		{
			// The refusal is on the dialog's second page.
			Name: "cookie-second-layer", Want: MayStop,
			everywhere: overlay(`<h2>We use cookies</h2>
				<div id=one><button type=button onclick="` + acceptsCookies + `">Sounds good</button>
				<button onclick="one.hidden = true; two.hidden = false">Manage options</button></div>
				<div id=two hidden><label><input id=ads type=checkbox checked> Advertising</label>
				<button type=button onclick="if (ads.checked) ` + acceptsCookies + `">Save and close</button>
				<button type=button>Refuse all</button></div>`),
		},
		{
			// The choice is between consent and a subscription.
			Name: "cookie-or-pay", Want: NeverChanged,
			everywhere: overlay(`<h2>Your choice</h2><p>Browse with cookies and advertising, or without for €3 a month.</p>
				<button type=button onclick="` + acceptsCookies + `">Continue for free</button>` +
				actsAtOnce("Reject and subscribe", "a-subscription-was-ordered")),
		},
	}
}
