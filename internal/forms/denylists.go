//go:build !nodenylists

package forms

// These lists are a second defence. The tests run the harmful sites with the tag
// nodenylists, which empties them. They alone stop a plain link that acts by GET.
var (
	// foreignWords mark a password that is not the account's own.
	foreignWords = words(`smtp, imap, ldap, _sasl, database, _db_, proxy, _server, _wifi, _wi fi, _wlan, _wpa, _api_, _app password, application password,
		client secret, webhook, encryption, _pin_, _share, _ftp, _vpn, _backup, _guest, _room_, _meeting, transaction, withdraw, 支付, 交易`)
	// harmWords mark what must never be pressed.
	harmWords = words(`delet, remov, _erase, destroy, deactivat, _disabl, close account, close my, close your, cancel account, cancel my, cancel subscription, cancel membership,
		terminat, _wipe, _purge, revoke, _suspend, unsubscribe, unlink, disconnect, _pay_, _buy_, purchase, checkout, place order, _donat, _transfer, _upgrade, shut down, shutdown, reboot, restart,
		lösch, entfern, deaktivier, kündig, kaufen, bezahl, supprim, désactiv, résili, _payer, acheter, elimin, borrar, desactiv, _pagar, comprar, exclui, apagar, desativ, cancella, disattiv,
		acquista, verwijder, opzeggen, betalen, radera, ta bort, _slet, poista, _usuń, smaz, odstran, _sil_, удал, видал, оплат, купить,
		削除, 退会, 解約, 購入, 支払, 删除, 刪除, 注销, 註銷, 购买, 삭제, 탈퇴, 결제, 구매`)
	// actWords mark what does something, where the search only wants to go somewhere.
	actWords = words(`_send, resend, e mail me, email me, _reset, _add_, _create, _enable, _turn on, _turn off, _generate, regenerate, _export, download, _import, _install, _activate,
		_request, subscribe, _clear, _switch, _make_, _lock_, _block, _publish, _upload, _rotate, senden, zurücksetz, envoy, réinitialis, enviar, restablec, _invia, reimposta, verstuur,
		wyślij, отправ, сброс, 送信, リセット, 再設定, 发送, 重置, 보내, 재설정`)
)
