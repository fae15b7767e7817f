package demo

import (
	"net/http"
	"strings"
	"time"

	"keyturn/internal/demo/page"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/password"
	"keyturn/internal/plain"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

const (
	email    = "demo@mail.example"
	breached = "sunshine123"
	reused   = "Harbour-lantern-42-quince"
	// undated marks an account whose change date is not known.
	undated = -1
)

var brands = map[string]page.Brand{
	"shop.example":          {Name: "Example Shop", Hue: 165},
	"forum.example":         {Name: "Example Forum", Hue: 265},
	"catch-all.example":     {Name: "Example Portal", Hue: 25},
	"airline.example":       {Name: "Example Air", Hue: 212},
	"mail.example":          {Name: "Example Mail", Hue: 345},
	"drive.example":         {Name: "Example Drive", Hue: 195},
	"xn--bcher-kva.example": {Name: "Bücher", Hue: 10},
}

// lists stands in for the public site lists.
func lists(now time.Time) sitedata.Lists {
	return sitedata.Lists{
		ChangePages: map[string]string{"airline.example": "https://airline.example" + changePath},
		Rules:       map[string]string{"airline.example": "minlength: 8; maxlength: 12; required: digit; allowed: upper, lower"},
		Passkeys:    map[string]bool{"airline.example": true},
		Breaches:    map[string]time.Time{"energy.example": now.Add(-200 * plain.Day), "xn--bcher-kva.example": now.Add(-900 * plain.Day)},
	}
}

// populate starts the practice sites and returns their accounts.
func (w *World) populate() (accounts []*vault.Account) {
	now := w.Service.Clock.Now()
	account := func(host, username, current string, age int) *vault.Account {
		a := &vault.Account{URL: "https://" + host, Username: username, Password: current, Source: "firefox"}
		if age != undated {
			a.Changed = now.Add(-time.Duration(age) * plain.Day)
		}
		accounts = append(accounts, a)
		return a
	}
	site := func(host, username, current string, age int, rules password.Rules) *website {
		account(host, username, current, age)
		w.websites[host] = newWebsite(host, brands[host], username, current, rules)
		w.internet.Handle(host, w.websites[host])
		return w.websites[host]
	}
	api := func(a *vault.Account, cfg sapiserver.Config, current string, wrap func(http.Handler) http.Handler) {
		cfg.Host, cfg.Now = a.URL[len("https://"):], w.Service.Clock.Now
		server := sapiserver.New(cfg)
		server.SetPassword(a.Username, current)
		mux := http.NewServeMux()
		mux.Handle("/", wrap(server))
		mux.Handle("/{$}", page.Page{Host: cfg.Host, Title: "Welcome", Text: "This site changes passwords through its API alone."})
		w.apis = append(w.apis, server)
		w.internet.Handle(cfg.Host, mux)
	}
	sound := func(h http.Handler) http.Handler { return h }
	policy := sapiserver.Policy{
		MinLength: 12, MaxLength: 64, MinUppercase: 1, MinLowercase: 1, MinNumbers: 2, MinSpecial: 1, Specials: "!#%+-_", RotationDays: 180,
		RateLimits: sapiserver.RateLimits{CodeAttempts: 3, ProcessAttempts: 10},
	}
	changing := func(a *vault.Account, cfg sapiserver.Config, wrap func(http.Handler) http.Handler) {
		cfg.Policy, cfg.BasicPolicy = policy, true
		api(a, cfg, a.Password, wrap)
	}
	resetting := func(a *vault.Account, channels ...sapiserver.Channel) {
		for i := range channels {
			channels[i].Validity, channels[i].Interval = 14*plain.Day, 3*time.Second
		}
		api(a, sapiserver.Config{Policy: policy, Channels: channels}, "forgotten", sound)
	}

	changing(account("bank.example", "demo", reused, 410), sapiserver.Config{}, sound)
	changing(account("energy.example", email, "Spring2021!", 1900), sapiserver.Config{SecretMinLength: 28}, sound)
	changing(account("lost-reply.example", email, "tT7#qmLx29-vRw4z", 530), sapiserver.Config{}, losingReplies)

	lax := password.Rules{Unicode: true}
	site("shop.example", email, breached, 820, lax).redirecting().withPasskeys("enroll", "manage")
	site("forum.example", "demo_user", reused, 95, password.Rules{MaxLength: 16}).refreshing()
	site("catch-all.example", email, "mW4!zrKp8-Ydq2Ln", 700, lax).answeringEverything()
	site("airline.example", "FF204817", "k8Rw2nXq5vLz", 460, password.Rules{MinLength: 8, MaxLength: 12, Allowed: password.Alnum}).textingCodes(w.Service.Clock.Now)
	site("mail.example", email, "c9!Vx3-hQe7Tzb_K2w", 40, lax).redirecting().withPasskeys("enroll", "manage")
	site("drive.example", email, "Rb5_yJ8m#Ld2-wPx6q", 60, lax).redirecting().withPasskeys("enroll", "manage", "prfUsageDetails")
	accounts[len(accounts)-1].Passkey.Enrolled = true
	site("xn--bcher-kva.example", "読書家", "zH6-nu3K!pe9Wc_4Ty", undated, lax).redirecting()

	resetting(account("tax.example", "8841-2290", "", undated), sapiserver.Channel{
		Name: "postal", Timeline: "About 20 seconds in this demo", Notes: "A letter with a code goes to your address on file.", Delay: 20 * time.Second,
	})
	resetting(account("clinic.example", email, "", undated), sapiserver.Channel{
		Name: "email", Timeline: "A few seconds", Notes: "You will also need a code sent by SMS.", Delay: 2 * time.Second, Confirm: true,
	}, sapiserver.Channel{Name: "sms", Timeline: "A few seconds", Notes: "The code goes to your phone.", Delay: 2 * time.Second})
	resetting(account("registry.example", "demo", "", undated), sapiserver.Channel{
		Name: "admin", Timeline: "About 6 seconds in this demo", Notes: "Bring photo ID to the front desk.", Delay: 6 * time.Second, Reject: true,
	})

	w.internet.Handle(breachHost, breachService{breached: 48213})
	return accounts
}

// losingReplies applies every change, and drops the connection instead of saying so.
func losingReplies(h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.URL.Path, "/change") {
			h.ServeHTTP(w, r)
			return
		}
		h.ServeHTTP(unheard{}, r)
		panic(http.ErrAbortHandler)
	})
}

// unheard is a response that goes nowhere.
type unheard struct{}

func (unheard) Header() http.Header         { return http.Header{} }
func (unheard) Write(b []byte) (int, error) { return len(b), nil }
func (unheard) WriteHeader(int)             {}
