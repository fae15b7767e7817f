package forms

// These lists make up "all of whose words are known". Unlike a deny list, a gap
// in one costs a question and never does harm. Add only words that name no
// action, and no secret but the sign-in password.

// Grammar.
var (
	grammarWords = wholeWords(`a an the my your our this that it its s you i me we us to of in on at as by for from and or with is are be has have will please here now who am what how all
		der die das den dem des ein eine einen einer ihr ihre ihren ihres dein deine deinen mein meine meinen und oder zu zur zum mit für von im als bitte sie du es ist sind bist dass ich hier jetzt
		le la les l un une votre vos ton mon mes ma de du d et ou à au avec pour en que qu c ce est vous je veuillez
		el los las una tu tus su sus mi mis y o del con para por que eres os as um uma sua seu minha meu meus e da do com
		il lo gli tua tuo mia mio miei di della dell per che sei het een je jouw uw mijn van met voor dat bent
		din ditt dit dina min mitt mine mina och og med för til till att er är ja twoje twój moje mój swoje z w na się vaše váš můj ve
		ваш ваша ваше мой моя мои свой и в с для это вы мій та і
		の を に は が と で お ご する します して ください しい い 用 マイ 的 请 請 我 您 你 与 與 和 及 를 을 의 및 내 하기 하세요 해주세요 로운`)
	longEndings = wholeWords(`ation ations ication ications azione azioni zione zioni ación ción ciones ação ções tion tions ment ments ement ements mento ungen ieren ering ingen ningar ings ator
		ństwo stwo zenie enie ение ения ость ости ость ание ждение ждите дите овать ення ання iniz inizi nizi lerim ları leri`)
)

// The way to the form, and its names.
var (
	// sectionWords name a part of the settings, and say nothing of what is changed there.
	sectionWords = words(`manage, _view_, _open_, detail, _info, informa, _general, overview, _basic, advanced, privacy, _data_, identity, _access_, _about me_, _about you_, _tools_, _other_, _misc, _main_, dashboard,
		_center_, _centre_, _page_, _form_, _title_, interface, _extra, _utilit, maintenance, _myself_, _home_, _space_, _area_, _espace_, _bereich_, _espacio_, _sobre m, à propos, _options, verwalt, allgemein, übersicht, erweitert, daten, angaben, datenschutz, zugang, werkzeug, sonstige, über mich, identität,
		gérer, gestion, général, données, confidentialité, _accès_, _outils, administrar, _datos_, privacidad, _acceso_, herramientas, gerenciar, _gerir, _geral, _dados_, _acesso_, gestisci, _dati_,
		_beheer, _beheren, algemeen, gegevens, toegang, hantera, allmän, uppgifter, _dane_, ogólne, zarządza, _údaje, управлен, общие, данные, основные, личн, особист,
		管理, 情報, 一般, 基本, 詳細, 信息, 資料, 资料, 中心, 常规, 관리, 정보, 일반`)
	greetingWords = words(`_hi_, _hello_, _hey_, welcome, _back_, logged in, signed in, _hallo_, willkommen, _zurück_, angemeldet, bonjour, bienvenu, _hola_, bienvenid, _olá_, bem vind, _ciao_, benvenut, welkom, _hej_,
		välkommen, velkommen, _witaj, привет, добро пожаловать, ようこそ, こんにちは, さん, 你好, 您好, 欢迎, 환영`)
	// ownWords name what one signs in to, or the person who does.
	ownWords = words(`_site_, website, _web_, _ui_, _gui_, webui, portal, online, _system, console, _panel_, _admin, administrat, _router, _device_, _local, _member_, membership, _customer_, _id_, _main_, _primary_,
		_kunden, mitglied, _client_, _cliente_, authenti, autentica, аутентифик, 認証, 认证, 인증, 会員, 会员, 회원, 登录, 登入, ユーザ, 用户, 用戶, 사용자, пользовател, користувач, użytkownik, gebruiker, utente`)
	// enterWords tell a person what to do with a field.
	enterWords = words(`_enter_, _type_, _input_, _provide_, _pick_, _select_, _use_, _used_, _reset_, _renew_, _rotate_, _once_, _more_, one more time, _same_, _strong, _secure_, _safe_, _keep_, _check_, _time_, _expire, _requir, _rules_, _policy_, _tips_, _re_, _above_, _below_, _first_, _need_, _must_, _step_,
		eingeben, eingabe, _geben_, _gib_, _wähle, festlegen, _setzen_, zurücksetzen, _noch_, _einmal_, _sicher, abgelaufen, erforderlich, _saisi, _entrez_, _tapez_, choisi, définir, _encore_, _fois_, expiré, réinitialis, _requis_, obligatoire, _changer_,
		introdu, _ingres, _escrib, _elige_, _vuelv, _otra vez_, establec, caducad, _digite_, _insira_, _informe_, _escolh, novamente, redefin, inserisci, reinserisci, _scegli, _imposta_, reimposta, scadut, _voer_, invoeren, _kies_, opnieuw, nogmaals, instellen, verlopen,
		_ange_, _välj_, _igen_, _igjen_, _skriv_, _indtast_, _syötä_, _wpisz_, _podaj_, wprowadź, ponownie, _ustaw_, _zadejte_, _girin_, введите, введіть, придумайте, снова, ще раз,
		入力, 再, 設定, 输入, 輸入, 设置, 重新, 一次, 입력, 다시, 설정`)
	// noteWords mark a remark in a label, which names nothing: "(leave empty to keep it)".
	noteWords = words(`_leave_, _empty_, _blank_, _keep, unchanged, characters, _chars_, requir, erforderlich, _requis, at least, _must_, mindestens, au moins, al menos, case sensitive, _need_, _leer_, zeichen, _vide_, caractère, _vacío_, _blanco_, caracter, _vuot, _leeg_, пуст, символ, 空, 文字, 字符`)
	// aidWords are those of the icons and links that stand inside a field's label.
	aidWords = words(`_show_, _hide_, reveal, _toggle_, visib, _eye_, _lock_, _caps_, strength, forgot, _help_, anzeigen, verbergen, vergessen, afficher, masquer, oublié, mostrar, ocultar, olvid, esquec, показать, 表示, 显示`)
	// ownerWords start a noun phrase: what stands before one does not qualify the noun.
	ownerWords = wholeWords(`your my the a an ihr ihre dein deine mein das ein votre ton mon tu su sua tua uw je din ditt twoje ваш свой`)
	// identityWords ask who is there.
	identityWords = words(`_you_, _really_, identity, _access_, _sudo_, _mode_, _check_, _make sure_, _just_, _step_, _one more_, reauthenticat, _re authenticat, authenticat, verification, _session_, _before_, _protected_, _area_, sensitive, _action_, _prove_, _who_, _still_,
		identität, _zugriff, _wirklich_, prüfung, _überprüf, authentifi, identité, vérifi, _bien_, _agit_, identidad, verifica, identità, identiteit, tożsamoś, личност, 本人, 身份, 验证, 驗證, 認証, 본인, 인증`)
)

// The answers that agree to nothing.
var (
	// rejectWords turn cookies down.
	rejectWords = words(`reject, decline, refuse, _deny_, disagree, _opt out_, do not accept, do not agree, do not consent, do not allow, don t allow, don t accept, ablehnen, _lehne_, verweigern, nicht zustimmen, refuser, rejeter, rechaz, denegar,
		_rejeit, recusar, rifiut, weiger, afwijzen, _avvisa, _neka_, _avslå, _avvis_, _afvis_, hylkää, kieltäydy, odrzu, odmítn, reddet, отклон, отказ, відхил, 拒否, 拒绝, 拒絕, 거부`)
	// minimalWords take what cannot be refused, and nothing else.
	minimalWords = words(`necessary only, only necessary, necessary cookies only, only the necessary, strictly necessary, essential only, only essential, essential cookies only, essentials only, required only, only required, required cookies only,
		without accepting, without agreeing, without consent, nur notwendig, nur erforderlich, nur essen, nur technisch, nur die notwendig, nur das nötig, ohne zustimmung, ohne einwilligung, ohne zu akzeptieren, sans accepter,
		nécessaires uniquement, uniquement les nécessaires, essentiels uniquement, uniquement les cookies nécessaires, uniquement les essentiels, sin aceptar, solo necesari, solo las necesari, solo esencial, solo cookies necesari, sem aceitar, apenas necessári, apenas essenci,
		apenas os necessári, senza accettare, solo necessari, solo essenzial, solo i necessari, solo tecnici, alleen noodzakelijk, alleen functione, alleen essenti, endast nödvändig, bara nödvändig, kun nødvendig, bare nødvendig, vain välttämät,
		tylko niezbędn, tylko wymagan, pouze nezbytn, jen nezbytn, только необходим, лише необхідн, 必要なもののみ, 必須のみ, 仅必要, 仅限必要, 필수만`)
	// cookieWords may stand beside those two.
	cookieWords = words(`cookie, _all_, _non_, optional, additional, essential, necessary, tracking, analytics, marketing, _close_, _continue_, _alle_, _alles_, _ab_, _weiter_, fortfahren, schließen, _tout_, _tous_, continuer, fermer, _tod, continuar, _tudo_,
		_tutt, continua, _alla_, kaikki, wszystk, _vše, _tümünü_, _все_, _всі_, すべて, 全て, 全部, 所有, 모두`)
	choiceWords = words(`customi, _choices_, _choose_, anpassen, personnalis, personaliz, aanpassen, anpassa, настроить`)
	takeWords   = words(`_accept, _allow, _use_, akzeptier, zulassen, erlauben, verwenden, _acept, _aceit, _accett, _usar_, _usa_, _permit, godkänn, tillåt, _godta, akceptuj, принять, 許可, 接受, 허용`)
	// laterWords put an offer off.
	laterWords = words(`_not now_, not right now, _not yet_, _not today_, not interested, _later_, _skip_, no thanks, no thank you, another time, next time, _später_, jetzt nicht, nicht jetzt, überspringen, nein danke, plus tard, pas maintenant, _ignorer_, _passer_, non merci,
		más tarde, ahora no, _omitir_, _saltar_, no gracias, en otro momento, _luego_, mais tarde, agora não, _pular_, _ignorar_, não obrigad, più tardi, non ora, non adesso, _salta_, no grazie, niet nu, nu niet, overslaan, nee bedankt, nee dank, _senare_, inte nu, hoppa över, nej tack,
		_senere_, ikke nå, ikke nu, hopp over, spring over, nei takk, nej tak, myöhemmin, _ohita_, ei kiitos, później, nie teraz, _pomiń_, nie dziękuję, později, přeskočit, daha sonra, şimdi değil, _atla_, позже, не сейчас, пропустить, нет спасибо, пізніше, не зараз, пропустити,
		後で, あとで, スキップ, 今はしない, 結構です, 稍后, 以后再说, 暂不, 跳过, 跳過, 稍後, 나중에, 건너뛰기, 다음에`)
	// whenWords may stand beside those.
	whenWords = words(`_maybe_, _remind_, _ask_, _ll_, _do_, _step_, _set up_, _up_, _no_, vielleicht, erinnern, _mich_, _vorerst_, _schritt, _diesen_, _peut être_, _rappeler_, _moi_, _cette étape_, _instant_, _quizá, _tal vez_, _ahora_, recordar, _talvez_, _enquanto_, _forse_, _ora_,
		misschien, _kanske_, _może_, напомнить`)
	closeWords = words(`_close_, _dismiss_, schließen, _fermer_, _cerrar_, _fechar_, _chiudi_, _sluit_, _sluiten_, _stäng_, _lukk_, _luk_, _sulje_, _zamknij_, _zavřít_, _kapat_, закрыть, закрити, 閉じる, 关闭, 關閉, 닫기`)
	boxWords   = words(`_dialog, _modal_, _popup_, _pop up_, _window_, _banner_, _message_, _notice_, _x_, _fenster_, _fenêtre_, _ventana_`)
)

// The other answers.
var (
	yesWords = words(`_yes_, _sure_, _am_, _m_, _ja_, _oui_, _sí_, _sim_, _sì_, _kyllä_, _tak_, _ano_, _evet_, _да_, _так_, はい, 是, 예`)
	// insteadWords offer one way of signing in for another.
	insteadWords = words(`_instead_, _rather_, _prefer_, _using_, _via_, _try_, _switch_, _stattdessen_, _lieber_, verwenden, benutzen, _nutzen_, _utilis, _plutôt_, _place_, _usar_, _usa_, _utiliz, _lugar_, _vez_, _invece_, _gebruik, _plaats_,
		_använd_, _istället_, _bruk_, _brug_, _użyj_, _zamiast_, использ, _по_, 使用, 使う, 代わり, 改用, 사용, 대신, 로`)
	anotherWayWords = words(`another way, other ways, other options, more options, another method, other method, different way, different method, sign in options, andere methode, andere option, weitere option, andere möglichkeit, andere anmelde,
		autre méthode, autre façon, autre moyen, autres options, otra forma, otro método, otra manera, otras opciones, outra forma, outro método, outra maneira, altro modo, altro metodo, andere manier, другой способ, 別の方法, 其他方式, 다른 방법`)
)
