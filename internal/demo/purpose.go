package demo

// purposes has a line for each site, short enough for 80 columns.
var purposes = map[string]string{
	"shop.example":          "an ordinary site, with a breached password. Start here.",
	"bank.example":          "has the password API, so the change is automatic.",
	"energy.example":        "automatic, but wants more than its policy says: keyturn tries again.",
	"lost-reply.example":    "takes the change and drops the reply, which leaves it unconfirmed.",
	"forum.example":         "refuses passwords of over 16 characters.",
	"catch-all.example":     "answers every address alike, so its change page has to be found.",
	"airline.example":       "has a second factor: it texts a code, which you type in here.",
	"mail.example":          "has no problems, and offers a passkey. V tests its password.",
	"drive.example":         "encrypts data with your passkey: p warns before you manage it.",
	"xn--bcher-kva.example": "an international name, shown in both forms, and an unknown age.",
	"tax.example":           "a lost password, reset by a letter that arrives in the Mailbox tab.",
	"clinic.example":        "a reset by email that needs a second code, sent by text.",
	"registry.example":      "a reset in person, which the site rejects.",
}

// Purpose says what a practice site is there to show.
func (w *World) Purpose(host string) string { return purposes[host] }
