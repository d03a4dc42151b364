// The words by which links say that they do something, in the main languages of the web.

/** Text as the patterns here expect it: lower-case words with single spaces, also from `markAllRead` or `log_out`. */
export function wordsOf(text: string): string {
  return text
    .normalize('NFC')
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim();
}

/** The source of a pattern for any entry of a list with commas. A space in an entry is optional. */
function anyOf(list: string): string {
  return `(?:${list.split(/,\s+/).join('|').replaceAll(' ', ' ?')})`;
}

const LOG_OUT = anyOf(`log (?:me )?(?:out|off), sign (?:me )?(?:out|off), end session, abmelden, abmeldung, ausloggen,
  (?:se |me )?d[ée]connecter, d[ée]connexion, cerrar (?:la )?sesi[oó]n, desconectar(?:se)?, (?:terminar|encerrar) sess[aã]o,
  disconnetti(?:ti)?, uitloggen, afmelden, logga ut, logg ut, log ud, wyloguj(?: się)?, odhlásit(?: se)?, kijelentkezés,
  çıkış yap, oturumu kapat, выйти, вийти, تسجيل (?:ال)?خروج, התנתק(?:ות)?, 退出登[录錄], 登出, 注销, 註銷, ログアウト,
  サインアウト, 로그아웃, đăng xuất, ออกจากระบบ, लॉग आउट`);
/** These log out when they are all that a link says, but are common words otherwise. */
const LEAVE = anyOf('exit, quit, disconnect, salir, sair, esci, выход, вихід, çıkış, خروج, 退出, keluar');
const LOG_IN =
  anyOf(`log (?:in|on), sign (?:in|on), anmelden, anmeldung, einloggen, connexion, se connecter, iniciar sesi[oó]n,
  acceder, entrar, iniciar sess[aã]o, accedi, inloggen, logga in, zaloguj(?: się)?, logowanie, přihlásit(?: se)?, giriş yap,
  войти, вход, увійти, авторизация, تسجيل (?:ال)?دخول, ورود, 登[录錄入], ログイン, 로그인, đăng nhập`);
const REGISTER =
  anyOf(`register, sign up, create (?:an )?account, (?:lost|forgot|reset) (?:your )?password, password reset,
  resendpwd, registrieren, s inscrire, registrarse, registrati, регистрация, 注册, 註冊, 新規登録, 회원가입`);
const DELETE = anyOf(`delete, del, remove, destroy, erase, purge, trash, l(?:ö|oe)schen, entfernen, supprimer,
  effacer, eliminar, borrar, excluir, apagar, remover, elimina, cancella, rimuovi, verwijder(?:en)?, usuń, smazat,
  sil, удалить, видалити, حذف, احذف, [删刪]除, 削除(?:する)?, 삭제, xóa, hapus`);
const OTHER_CHANGE = anyOf(`(?:up|down|un) vote, vote, like, unlike, dislike, (?:un )?subscribe,
  un (?:watch|follow|star|ban|block|lock|pin|delete|publish), (?:un )?favou?rite, revert, rollback, approve,
  reject, revoke, deactivate, buy, purchase, checkout,
  add to (?:my )?(?:cart|basket|bag|wishlist|favou?rites|compare), (?:cart|basket) (?:add|clear),
  (?:empty|clear) (?:cart|basket|trash|cookies), cancel (?:my )?(?:order|subscription|account),
  mark (?:\\p{L}+ ){0,3}(?:un)?read, mark (?:as )?(?:spam|solved|seen), abstimmen, abonnieren, abbestellen, kaufen,
  in den warenkorb, als gelesen markieren, voter, (?:s |se )?(?:dés)?abonner, acheter, ajouter au panier,
  marquer (?:\\p{L}+ ){0,3}comme lus?, votar, suscribirse, darse de baja, comprar, a[ñn]adir al carrito,
  marcar (?:\\p{L}+ ){0,3}como (?:leíd|lid)[oa]s?, vota, acquista, aggiungi al carrello, głosuj, oy ver,
  (?:про)?голосовать, подписаться, отписаться, купить, (?:добавить )?в корзину,
  отметить (?:\\p{L}+ ){0,3}прочитанн\\p{L}+, تصويت, اشترك, 投票, 点赞, (?:取消)?订阅, (?:立即)?购买, 加入购物车, (?:全部)?标记?为已读,
  購入(?:する)?, カートに入れる, 既読にする, 투표, 구독, 구매`);
const CHANGE = `(?:${DELETE}|${OTHER_CHANGE})`;
/** These change something when they are aimed at a thing, but `/watch?v=…` and `/report/2020` only show one. */
const CHANGE_IF_AIMED =
  anyOf(`watch, follow, star, flag, hide, ban, block, lock, pin, mark, rate, thanks?, react, bookmark,
  cancel, restore, reset, clear, toggle, accept, confirm, publish, enable, disable, join, leave, add, save, move, send`);
const THING =
  anyOf(`account, user, member, profile, post, comment, reply, message, msg, mail, topic, thread, forum, page, item,
  entry, file, attachment, photo, cart, changes, cookie, board, poll, konto, beitrag, kommentar, foren, compte, commentaire,
  cuenta, mensaje, comentario, аккаунт, сообщение, комментарий, тему, 帖子, 评论, 账[号户]`);
const FILLER = anyOf(`this, my, the, all, it, now, up, down, to, from, for, selected, image, list, diesen, jetzt, alle,
  le, la, ce, mon, el, este, mi, ahora, все, \\d+(?!\\d)`);
const THINGS = `(?: ?(?:${THING}s?|${FILLER}))`;

const whole = (source: string): RegExp => new RegExp(`^(?:${source})$`, 'u');

export const SAYS = {
  /** A user's name may follow, as in "Log out [ alice ]". */
  logOut: whole(`(?:(?:user|wp|do|account|ajax|customer) ?)?${LOG_OUT}(?: \\S+)?`),
  leave: whole(LEAVE),
  logIn: whole(`(?:(?:user|wp|do|account|member) ?)?${LOG_IN}(?: (?:form|page))?`),
  register: whole(REGISTER),
  change: whole(`(?:do ?)?${THINGS}{0,2} ?${CHANGE}${THINGS}{0,4}|${CHANGE_IF_AIMED}${THINGS}{0,2} ?${THING}s?`),
  /** Shops and campaigns also give these names to whole sections. */
  section: whole('buy|purchase|vote|like it|kaufen|acheter|comprar'),
  changeIfAimed: whole(CHANGE_IF_AIMED),
};

export const MENTIONS = {
  deleting: new RegExp(`(?:^| )${DELETE}(?: |$)`, 'u'),
  change: new RegExp(`(?:^| )(?:${CHANGE}|${LOG_OUT})(?: |$)`, 'u'),
  logIn: new RegExp(`(?<![a-zа-я])${LOG_IN}(?![a-zа-я])`, 'u'),
};
