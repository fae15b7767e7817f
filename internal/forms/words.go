package forms

// Each list runs through English, German, French, Spanish, Portuguese, Italian,
// Dutch, the Nordic languages, Polish, Czech, Turkish, Russian, Ukrainian,
// Japanese, Chinese and Korean, leaving out what an earlier phrase covers.

// What a field is for.
var (
	passwordWords = words(`password, passwd, _pass word, passphrase, _pass_, pwd, _pw_, _psw, newpass, oldpass, passwort, kennwort,
		mot de passe, _mdp_, contraseña, _clave_, _senha, palavra passe, wachtwoord, lösenord, passord, adgangskode, salasan, hasło, hasła,
		_heslo, _hesla, _şifre, _parola, парол, パスワード, 密码, 密碼, 비밀번호`)
	currentWords = words(`current, _curr_, _cur_, _old, existing, _present_, previous, _original, _orig_, aktuell, _alte, bisherig, derzeitig,
		actuel, ancien, _actual, anterior, antigu, _atual, _antig, attuale, vecchi, corrente, huidig, _oud, nuvarande, _gamm, _gamla, nåværende,
		nuværende, nykyi, _vanha, obecne, aktualn, _stare, bieżące, dotychczas, současn, stávající, mevcut, _eski, текущ, стар, поточн,
		現在, 今の, 古い, 当前, 旧, 舊, 原密, 目前, 현재, 기존`)
	newWords = words(`_new, newpass, newpw, _neu, nouveau, nouvel, _nuev, _nova_, _novo_, _nuov, nieuw, _nytt_, _nya_, _ny_, _nye_, _uusi, _nowe, _nové,
		_yeni_, _нов, 新, 새, _choose, _create, _desired`)
	repeatWords = words(`confirm, _conf_, repeat, again, retype, _re type, reenter, _re enter, _re pass, repass, verif, _twice, wiederhol, bestätig, erneut,
		nochmal, répét, ressais, retape, repet, repit, conferm, ripeti, bevestig, herhaal, bekräft, upprepa, bekreft, bekræft, gjenta, gentag, vahvist,
		uudelleen, powtórz, potwierd, potvr, znovu, tekrar, повтор, подтвер, підтвер, ещё раз, 確認, 再入力, もう一度, 确认, 再次, 重复, 확인, 재입력`)
	usernameWords = words(`user, login, _log in, logon, _log_, signin, _sign in, account, identif, _uid_, _id_, member, customer, _nick, _handle_, benutzer, nutzer,
		anmelde, kunden, utilisateur, usuario, utilizador, utente, gebruiker, användar, bruker, bruger, käyttäjä, użytkownik, uživatel, kullanıcı,
		логин, пользовател, користувач, ユーザ, アカウント, ログイン, 用户, 账号, 帐号, 帳號, 用戶, 아이디, 사용자`)
	emailWords = words(`mail, courriel, correo, e post, sähköposti, почт, пошт, メール, 邮箱, 郵件, 信箱, 이메일`)
	phoneWords = words(`phone, mobile, telefon, teléfono, celular, телефон, 電話, 手机, 手機, 휴대`)
	codeWords  = words(`_otp, totp, _one time, _onetime, _2 fa_, _mfa_, _tfa_, two factor, twofactor, 2 step, two step, authenticator, _code_, passcode,
		_token_, einmal, sicherheitscode, bestätigungscode, _código, _codice, verificatiecode, _kod_, _kode_, _koodi, _код, コード, 验证码, 驗證碼, 인증번호, 코드`)
	otherCodeWords = words(`_zip, postal, _post code, promo, coupon, voucher, _gift, discount, country, _area_, referr, invit, _source_, _card, _cvv, _cvc,
		language, _colo, company, _tax_, _bank`)
	searchWords = words(`search, _query_, _q_, filter, _such, recherch, busca, pesquis, _cerca, _zoek, _sök, szukaj, поиск, 検索, 搜索, 搜尋, 검색`)
	// notSecretWords mark a field that speaks of a password, or is masked, and is for something else.
	notSecretWords = words(`_hint_, reminder, question, answer, _cvv, _cvc, _csc_, card number, security code, _ssn_, social security, captcha,
		_otp_, totp, _one time, verification code, sicherheitsfrage, antwort, réponse, respuesta`)
	optionalWords = words(`optional, if enabled, if you have, if any, facultatif, opcional, opzionale, optioneel, необязательно, 任意, 可选, 선택`)
)

// What a button or link does.
var (
	signInWords = words(`sign in_, signin, _log in_, login, _log on_, logon, _sign on_, log me in, sign me in, anmeld, einloggen, connexion, se connecter, me connecter,
		identifier vous, s identifier, iniciar sesión, inicia sesión, inicio de sesión, acceder, ingresar, _entrar, iniciar sessão, acessar, _accedi, _accesso, inloggen, aanmelden,
		logga in, logg inn, log ind, kirjaudu, zaloguj, logowanie, přihlás, přihláš, giriş, oturum aç, войти, вход, увійти, вхід, ログイン, サインイン, 登录, 登入, 로그인`)
	signUpWords = words(`sign up, signup, sign me up, regist, _join, create account, create an account, create my, create your, create a free, create free, new account, get started, _enrol, _trial,
		add user, new user, create user, _invite, konto erstellen, inscri, créer un compte, créer mon compte, crear cuenta, crear una cuenta, criar conta, cadastr, iscriviti,
		account aanmaken, skapa konto, opret, zarejestruj, kayıt, регистр, реєстр, 新規登録, 会員登録, 注册, 註冊, 가입`)
	signOutWords = words(`sign out, signout, _log out, logout, _log off, logoff, _sign off, log me out, abmeld, ausloggen, déconne, cerrar sesión, desconect, _salir_, _sair_,
		terminar sessão, _esci_, disconnetti, uitloggen, afmelden, logga ut, logg ut, log ud, kirjaudu ulos, wyloguj, odhlás, çıkış, выйти, выход, вийти, вихід,
		ログアウト, サインアウト, 退出, 登出, 로그아웃`)
	nextWords = words(`_next_, continu, proceed, submit, _ok_, _go_, _enter_, _done_, _finish_, _fertig_, _terminer_, _finalizar_, _concluir_, 完了, 完成, 완료, confirm, verify, unlock, authenticate, weiter, fortfahren, senden, bestätig, suivant, valider,
		envoyer, siguiente, enviar, aceptar, próximo, avançar, avanti, conferma, invia, volgende, doorgaan, bevestig, nästa, fortsätt, neste, næste, jatka, dalej, potwierd,
		pokračovat, devam, далее, продолж, подтверд, далі, 次へ, 続, 送信, 確認, 下一步, 继续, 繼續, 提交, 确定, 確定, 确认, 다음, 계속, 확인`)
	saveWords = words(`_save, _apply, _store_, speichern, übernehmen, enregistrer, sauvegarder, appliquer, guardar, _salva, opslaan, _spara, _lagre, _gem_, tallenna,
		zapisz, uložit, kaydet, сохран, зберег, 保存, 儲存, 저장`)
	changeWords = words(`change, update, _set_, _edit, modif, änder, aktualisier, bearbeiten, mettre à jour, cambi, actualiz, _alter, _mudar, trocar, atualiz, aggiorna,
		wijzig, bijwerken, _byt, _endre, _skift, ændr, vaihda, _zmień, zmian, změn, değiştir, güncelle, измен, смен, обнов, змін, 変更, 更新, 修改, 更改, 變更, 변경, 수정`)
	updateWords = words(`update, aktualisier, mettre à jour, actualiz, atualiz, aggiorna, bijwerken, обнов, 更新`)
	manageWords = words(`manage, verwalten, gérer, administrar, gestionar, gerenciar, gestisci, beheren, hantera, zarządzaj, управлять, 管理, 관리`)
	editWords   = words(`_edit, bearbeiten, modifi, bewerk, redigera, edytuj, редакт, 編集, 编辑, 편집`)
	forgotWords = words(`forgot, need help, _lost, recover, trouble, can t_, cannot, vergessen, oublié, olvid, esquec, dimentica, vergeten, glömt, glemt, unohd, zapomn, nie pamiętam, zapomen,
		unuttum, забыл, восстанов, забули, 忘, 찾기`)
	resetWords = words(`_reset, _renew, _rotate, zurücksetz, réinitialis, restablec, redefin, reimposta, сброс, リセット, 再設定, 重置, 재설정`)
	// asideWords mark a form's other buttons.
	asideWords = words(`cancel, _back_, _close_, _show, _hide, reveal, toggle, visib, _eye, generat, suggest, _copy, _clear, _help, _skip, _later, not now, discard, remember,
		abbrechen, zurück_, anzeigen, annuler, retour, afficher, mostrar, annulla, annuleren, anuluj, отмен, показ, キャンセル, 表示, 取消, 显示, 취소`)
	// otherWayWords mark signing in by something else than the password.
	otherWayWords = words(`_in with_, _on with_, _login with_, continue with, _via_, _using_, _sso_, single sign, saml, openid, oauth, passkey, security key, magic, _link_, _code_, _qr_,
		google, facebook, _apple, microsoft, github, twitter, linkedin, _mit_, _avec_, _con_, _com_, _met_, через`)
	mailingWords = words(`newsletter, subscri, mailing, contact, _comment, feedback`)
)

// Where a link leads.
var (
	securityWords = words(`security, credential, authenticat, sicherheit, zugangsdaten, sécurité, segurida, segurança, sicurezza, beveilig, säkerhet, sikkerhe, turvallisuus,
		bezpiecze, zabezpeč, güvenlik, безопасн, безпек, セキュリティ, 安全, 보안`)
	accountWords = words(`account, profil, personal, my details, my info, your details, user info, user cp, usercp, _konto, _mein bereich, mon espace, espace client, área personal, area personale, _compte, _cuenta, _perfil, _conta_, profiel, _tili, _účet, _hesab, _hesap,
		аккаунт, учетн, профил, профіл, кабинет, обліков, アカウント, プロフィール, マイページ, 会員情報, 账户, 帐户, 账号, 帐号, 帳戶, 帳號, 个人, 個人, 계정, 프로필, 내 정보, 마이페이지, 회원정보`)
	settingsWords = words(`setting, preference, _prefs, _options, einstellung, paramètre, réglage, ajustes, configura, definições, impostazion, preferenz, instelling, voorkeur,
		inställning, innstilling, indstilling, asetukset, ustawieni, nastaven, ayarlar, настройк, налаштуван, 設定, 设置, 설정, _cog, _gear`)
	personWords = words(`avatar, _user_, usermenu, _person_, _me_, _my_, _you_, benutzer, utilisateur, usuario`)
	menuWords   = words(`menu, _more_, hamburger, dropdown, sidebar, navigation, _mehr_, меню, メニュー, 菜单, 選單, 메뉴`)
	// elsewhereWords mark pages on other matters, and on other people's accounts.
	elsewhereWords = words(`_users_, _members_, _accounts list, _groups, _roles, privacy policy, policy, _terms, cookie, _help, _faq, _docs, documentation, _blog, _news, about us, _support, billing, payment,
		notification, appearance, _theme, language, _plugin, _api_, _token, passkey, two factor, _2 fa, _mfa, application password, app password, password manager, datenschutz, _hilfe, _aide_, _ayuda`)
	providerWords = words(`oauth, openid, _oidc_, _saml, _sso_, _authoriz`)
	returnWords   = words(`return, redirect, _next_, _continue_, referer, _back_, _came_, destination`)
)

// What a page says.
var (
	doneWords = words(`changed, updated, _saved, success, _done_, geändert, gespeichert, aktualisiert, erfolgreich, modifié, enregistré, mis à jour, succès, cambiad, actualizad, guardad, éxito,
		alterad, atualizad, sucesso, modificat, aggiornat, salvat, gewijzigd, opgeslagen, ändrat, ändrats, endret, ændret, vaihdettu, zmienion, změněn, değiştirildi, изменен, успешно, змінено,
		しました, されました, 成功, 已修改, 已更改, 已更新, 되었습니다`)
	notWords = words(`_not_, _n t_, _t_, cannot, _nicht, _pas_, _no_, _não_, _non_, _niet_, _inte_, _ikke_, _nie_, _не_`)
	// delayWords say that a change is not in force yet.
	delayWords = words(`_allow_, _wait_, _before_, _until_, _warten, patiente, _esper, _aguard, _attend, _wacht, подожд, お待ち, _take a_, _takes a_, take up to, takes up to, take effect, takes effect, take some, take several, _moment, shortly, propagat, dauern, _dauert, augenblick, wirksam, in kürze,
		prendre quelques, prend quelques, instants, _tardar, _tarda_, demorar, levar alguns, qualche, _duren_, ta några, potrwać, занять, かかる, 反映, 生效, 걸릴`)
	momentWords = words(`_moment, _while_, some time, shortly, propagat, augenblick, in kürze, _etwas_, _instant, _attimo_, _even_, _stund, chwil, некоторое время, しばらく, 片刻, 稍后, 잠시`)
	secondWords = words(`_seconds_, _secondes_, _secondi_, _seconden_, _sekund, _segundos_, _saniye, секунд, 秒, _초_`)
	minuteWords = words(`_minut, _dakika, минут, хвилин, 分, 분`)
	linkWords   = words(`_link, _lien_, _enlace, _länk, _lenke, _odkaz, ссылк, посилан, リンク, 链接, 連結, 링크`)
	// appWords and sentWords say where a one-time code comes from.
	appWords  = words(`authenticator, _totp, _app_, _apps_, application, aplicación, aplicativo, applicazione, authentifikator, aplikac, приложени, アプリ, 验证器, 应用, 앱`)
	sentWords = words(`_sms_, text message, texted, _text_, _sent_, mailed, _mail_, _email, inbox, gesendet, geschickt, postfach, envoyé, courriel, enviad, correo, inviat, gestuurd, skickat, wysła,
		отправ, 送信, メール, 短信, 发送, 邮箱, 문자, 전송`)
	// spareCodeWords mark a code that is kept for emergencies.
	spareCodeWords = words(`recovery, backup, scratch, wiederherstellung, récupération, secours, recuperación, recuperação, recupero, резервн, リカバリー, バックアップ, 恢复, 备用, 복구`)
	consentWords   = words(`cookie, consent, tracking, tracker, analytic, advertis, partner, _gdpr, _cmp_, einwillig, traceur, _kakor, eväste, informasjonskaps, ciasteczk, çerez, куки, クッキー, 쿠키`)
	wrongWords     = words(`incorrect, invalid, wrong, _fail, not match, n t match, mismatch, not recogni, unrecogni, not correct, not valid, denied, unauthori, _bad_, unable to, could not, couldn t,
		enter a correct, enter the correct, unknown user, try again, _error, falsch, ungültig, fehl, erron, échec, échou, inválid, _errat, non valid, onjuist, ongeldig, felaktig, _feil, forkert, virhe, väärä,
		nieprawidłow, błęd, nesprávn, hatalı, yanlış, неверн, неправильн, ошибк, невірн, 正しくありません, 間違, 失敗, 誤, 错误, 失败, 不正确, 올바르지, 잘못, 실패, 일치하지`)
	demandWords = words(`_must_, _too_, at least, at most, no more than, cannot, can t_, may not, may only, not allowed, should, requir, _weak, common, exceed, maximum, minimum, _only_, _needs_, breach, not meet,
		_muss_, _darf_, mindestens, höchstens, _zu kurz, _zu lang, _doit_, _trop_, au moins, _debe_, demasiado, al menos, _deve_, _muito_, troppo, almeno, _moet_, måste, _musi_, должен, слишком,
		以上, 以下, 以内, 必要, 必须, 至少, 不能, 이상, 이하`)
	lockWords = words(`too many attempts, too many failed, too many login, too many sign, too many requests, too many tries, too many incorrect, too many unsuccessful, too many recent, account is locked, account locked, has been locked,
		temporarily locked, been locked out, are locked out, temporarily blocked, rate limit exceeded, zu viele versuche, zu viele anmelde, konto gesperrt, wurde gesperrt, trop de tentatives, compte bloqué, compte verrouillé, demasiados intentos,
		cuenta bloqueada, muitas tentativas, conta bloqueada, troppi tentativi, te veel pogingen, zbyt wiele prób, слишком много попыток, заблокирован, ロックされ, 次数过多, 已锁定, 已被锁定, 잠겼`)
	shunWords = words(`browser or app may not be secure, browser is not secure, automated browser, automated access, automated software, automated traffic, automation detected, automation is not, controlled by automat,
		bot detected, bots are not, webdriver, browser is not allowed, automatisierte browser, navigateur automatisé, navegador automatizado, 自動化されたブラウザ, 自动化浏览器`)
	captchaWords = words(`captcha, turnstile, challenges cloudflare, arkose, not a robot, are human, are a human, kein roboter, pas un robot, no soy un robot, я не робот, ロボットではありません, 人机验证`)
	approveWords = words(`check your phone, check your email, check your inbox, approve the sign, approve this sign, approve sign, approve the request, insert your security key, touch your security key,
		sent you a link, sent a link, sent a code, sent you a code, verify your identity, verify it s you, open your authenticator`)
	questionWords = words(`security question, secret question, security answer, secret answer, maiden name, _answer_, sicherheitsfrage, question secrète, question de sécurité, pregunta de seguridad,
		pergunta de segurança, domanda di sicurezza, контрольный вопрос, 秘密の質問, 安全问题, 보안 질문`)
	protectWords = words(`_secure, protect, _safe, recover, schütz, _sicher, protég, sécuris, proteg, protej, _protegg, beveilig, защит, 保護, 保护, 보호`)
	factorWords  = words(`two factor, _2 fa_, _mfa_, two step, 2 step, authenticator, passkey, recovery code, backup code, zwei faktor, deux facteurs, dos pasos, 二段階, 两步, 2 단계`)
)

// What a class name says.
var (
	primaryWords = words(`primary, submit`)
	stateWords   = words(`disabled`)
	// changingWords are the classes that come and go as a control is used.
	changingWords = wholeWords(`active open show hover focus focused selected over`)
	// tokenWords name the parameters that guard an action against forgery.
	tokenWords = words(`token, nonce, csrf, xsrf, sectok, sesskey`)
)
