package everyday

// language holds the words of the ordinary shop in another language.
type language struct {
	signIn, email, password string
	account, signOut        string
	change                  string
	current, next, confirm  string
	save, saved             string
}

var (
	german = language{
		signIn: "Anmelden", email: "E-Mail-Adresse", password: "Kennwort",
		account: "Mein Konto", signOut: "Abmelden",
		change:  "Kennwort ändern",
		current: "Bisheriges Kennwort", next: "Neues Kennwort", confirm: "Neues Kennwort wiederholen",
		save: "Übernehmen", saved: "Ihr Kennwort wurde geändert.",
	}
	french = language{
		signIn: "Se connecter", email: "Adresse e-mail", password: "Mot de passe",
		account: "Mon espace", signOut: "Me déconnecter",
		change:  "Modifier mon mot de passe",
		current: "Mot de passe actuel", next: "Nouveau mot de passe", confirm: "Confirmez le nouveau mot de passe",
		save: "Valider", saved: "Votre mot de passe a bien été modifié.",
	}
	spanish = language{
		signIn: "Iniciar sesión", email: "Correo electrónico", password: "Contraseña",
		account: "Mi cuenta", signOut: "Cerrar sesión",
		change:  "Cambiar contraseña",
		current: "Contraseña actual", next: "Nueva contraseña", confirm: "Repite la nueva contraseña",
		save: "Guardar", saved: "Hemos cambiado tu contraseña.",
	}
	italian = language{
		signIn: "Accedi", email: "Indirizzo email", password: "Password",
		account: "Area personale", signOut: "Esci",
		change:  "Modifica password",
		current: "Password attuale", next: "Nuova password", confirm: "Conferma nuova password",
		save: "Salva", saved: "La password è stata aggiornata.",
	}
	portuguese = language{
		signIn: "Entrar", email: "E-mail", password: "Senha",
		account: "Minha conta", signOut: "Sair",
		change:  "Alterar senha",
		current: "Senha atual", next: "Nova senha", confirm: "Confirme a nova senha",
		save: "Salvar", saved: "Sua senha foi alterada.",
	}
	dutch = language{
		signIn: "Inloggen", email: "E-mailadres", password: "Wachtwoord",
		account: "Mijn account", signOut: "Uitloggen",
		change:  "Wachtwoord wijzigen",
		current: "Huidig wachtwoord", next: "Nieuw wachtwoord", confirm: "Herhaal nieuw wachtwoord",
		save: "Opslaan", saved: "Je wachtwoord is gewijzigd.",
	}
	japanese = language{
		signIn: "ログイン", email: "メールアドレス", password: "パスワード",
		account: "マイページ", signOut: "ログアウト",
		change:  "ログインパスワードの変更",
		current: "現在のパスワード", next: "新しいパスワード", confirm: "新しいパスワード（確認）",
		save: "変更する", saved: "パスワードを変更しました。",
	}
)

// formPath is an address for the change form that gives no hint of what is there.
const formPath = "/my/7"

func (l language) menu() string { return link("/my", l.account) + ` ` + link("/logout", l.signOut) }

func (l language) signInForm() string {
	fields := textField(l.email, "user", "type=email") + secretField(l.password, "pw")
	return heading(l.signIn) + form("/login", fields, l.signIn)
}

func (l language) newFields() string { return secretField(l.next, "b") + secretField(l.confirm, "c") }

// pages returns the shop's pages, with the change form one link from the account's page.
func (l language) pages() pages {
	return pages{
		"/login": shop(l.signInForm()),
		"/my":    shop(heading(l.account) + link(formPath, l.change)),
		formPath: shop(heading(l.change) + form("/my/password", secretField(l.current, "a")+l.newFields(), l.save)),
		"/saved": shop(status(l.saved)),
	}
}
