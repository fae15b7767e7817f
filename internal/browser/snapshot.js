// Describes a frame for package forms, and tells the driver when it changes.
// It judges nothing but what can be seen, and draws nothing in the page.
'use strict';

const maxControls = 1500, maxLines = 600, maxText = 300;
const ids = new WeakMap(), elements = new Map(), closedRoots = new WeakMap(), watched = new WeakSet(), probed = new WeakSet();
let touched = null, notifying = false;

// A form's fields hide its properties: an input named "action" is form.action.
const getter = (type, name) => {
  const get = Object.getOwnPropertyDescriptor(type.prototype, name).get;
  return el => get.call(el);
};
const parentNode = getter(Node, 'parentNode'), childNodes = getter(Node, 'childNodes'), textContent = getter(Node, 'textContent');
const tagOf = getter(Element, 'localName'), slotOf = getter(Element, 'assignedSlot'), openRoot = getter(Element, 'shadowRoot');
const actionOf = getter(HTMLFormElement, 'action');
const attr = (el, name) => Element.prototype.getAttribute.call(el, name) ?? '';
const boxOf = el => Element.prototype.getBoundingClientRect.call(el);
const rootOf = el => openRoot(el) ?? closedRoots.get(el);
const tidy = text => text.replace(/\s+/g, ' ').trim().slice(0, maxText).toWellFormed();

function parentOf(el) {
  const parent = slotOf(el) ?? parentNode(el);
  return parent instanceof ShadowRoot ? parent.host : parent instanceof Element ? parent : null;
}

function* lineage(el) {
  for (; el; el = parentOf(el)) yield el;
}

const within = (el, ancestor) => [...lineage(el)].includes(ancestor);

// notifyChange tells the driver now, and once more after a burst of changes.
function notifyChange() {
  if (notifying) return;
  notifying = true;
  globalThis.keyturnChanged?.('');
  setTimeout(() => { notifying = false; globalThis.keyturnChanged?.(''); }, 30);
}

function watch(root) {
  if (watched.has(root)) return;
  watched.add(root);
  new MutationObserver(notifyChange).observe(root, {subtree: true, childList: true, attributes: true, characterData: true});
  for (const type of ['input', 'transitionend', 'animationend', 'toggle']) root.addEventListener(type, notifyChange, true);
  root.addEventListener('pointerdown', event => {
    if (event.isTrusted) touched = event.composedPath()[0];
    notifyChange();
  }, true);
}
watch(document);

function adopt(root) {
  closedRoots.set(root.host, root);
}

// clipped reports a style that cuts an element down to nothing.
const clipped = style => /^rect\([01]px,? [01]px/.test(style.clip) || /^(inset\((50|100)%|circle\(0)/.test(style.clipPath);

// offPage reports a box that lies where no scrolling reaches.
function offPage(box) {
  const leftOfPage = box.right + scrollX <= 0 && document.dir !== 'rtl';
  return leftOfPage || box.bottom + scrollY <= 0 || box.left > 3 * innerWidth;
}

// shown reports whether a person could see the element, after scrolling.
function shown(el) {
  // 1. It is laid out, at a size that can be seen, in a frame that has one too.
  const box = boxOf(el);
  if (box.width < 4 || box.height < 4 || innerWidth < 20 || innerHeight < 20) return false;
  if (!el.checkVisibility({visibilityProperty: true})) return false;

  // 2. No ancestor clips it away, shuts it off, or holds it outside the window.
  let opacity = 1, scrolls = false, floats = false;
  for (const at of lineage(el)) {
    const style = getComputedStyle(at), outer = boxOf(at);
    opacity *= style.opacity * (style.filter.match(/opacity\(([\d.]+)\)/)?.[1] ?? 1);
    if (clipped(style) || at.inert === true) return false;
    const contains = at !== el && at !== document.body && at !== document.documentElement && !/^(contents|inline)$/.test(style.display);
    if (contains) {
      const collapsed = /hidden|clip/.test(style.overflowY) && (outer.height < 4 || outer.width < 4);
      if (collapsed && !floats && !scrolls) return false;
      scrolls ||= /auto|scroll/.test(style.overflow) && (at.scrollHeight > at.clientHeight || at.scrollWidth > at.clientWidth);
    }
    floats ||= style.position === 'fixed' || style.position === 'absolute';
    if (style.position === 'fixed' && (outer.left >= innerWidth || outer.top >= innerHeight)) return false;
  }

  // 3. It is not all but transparent, nor off the page, nor in a frame that is hidden.
  if (opacity < 0.1 || (!scrolls && offPage(box))) return false;
  const frame = el.ownerDocument.defaultView.frameElement;
  return !frame || shown(frame);
}

function topAt(x, y) {
  let hit = document.elementFromPoint(x, y);
  for (let inner; hit && (inner = rootOf(hit)?.elementFromPoint(x, y)) && inner !== hit;) hit = inner;
  return hit;
}

// belongs reports whether other is the element, or its label or a part of its own box.
function belongs(el, other) {
  if (within(other, el) || [...el.labels ?? []].some(label => within(other, label))) return true;
  const box = boxOf(el), its = boxOf(other);
  return tagOf(other) !== 'iframe' && !within(el, other) && its.height <= box.height && its.width * its.height < box.width * box.height * 0.8 &&
    [...lineage(el)].slice(1, 4).some(near => within(other, near));
}

const samples = el => {
  const box = boxOf(el);
  return [0.15, 0.5, 0.7].map(part => [box.left + box.width * part, box.top + box.height / 2]);
};

// behind reports an element in view that a click cannot reach.
function behind(el) {
  const hits = samples(el).map(([x, y]) => topAt(x, y)).filter(Boolean);
  return hits.length > 0 && !hits.some(hit => belongs(el, hit));
}

const originOf = address => URL.parse(address)?.origin ?? 'null';
const formOf = el => el.form instanceof HTMLFormElement ? el.form : [...lineage(el)].find(at => at instanceof HTMLFormElement);

// targetsOf lists the origins to which the field's form may be posted.
function targetsOf(field) {
  const form = formOf(field);
  if (!form) return [];
  const buttons = [...Node.prototype.getRootNode.call(form).querySelectorAll('[formaction]')].filter(button => button.form === form);
  return [actionOf(form), ...buttons.map(button => button.formAction)]
    .filter(address => !/^(javascript|about):/.test(address)).map(originOf);
}

// A sandboxed frame's location still names the site; its origin does not.
const framesOf = () => [self.origin, ...location.ancestorOrigins];

// setApart keeps an element's words from those beside it. One letter is an access key, marked up within its word.
const setApart = text => /^\p{L}$/u.test(text) ? text : ` ${text} `;

function textIn(el, limit = 12) {
  let text = '';
  for (const child of childNodes(rootOf(el) ?? el)) {
    if (text.length > maxText) break;
    if (child instanceof Text) text += child.data;
    else if (child instanceof HTMLSlotElement) text += child.assignedNodes({flatten: true}).map(textContent).join(' ');
    else if (child instanceof Element && limit > 0 && !/^(script|style|select|textarea|ul)$/.test(tagOf(child))) text += setApart(textIn(child, limit - 1));
  }
  return text;
}

// ownText returns an element's own words: a field's label, a button's value, or the text or picture inside.
function ownText(el, root) {
  if (!(el instanceof HTMLInputElement)) return textIn(el).trim() || (el.querySelector('img[alt]')?.alt ?? '');
  if (/^(submit|button|image|reset)$/.test(el.type)) return el.value || el.alt;
  const labels = [...el.labels ?? []].map(label => textIn(label)).join(' ');
  return labels || (root.host ? attr(root.host, 'label') : '');
}

// labelOf returns the accessible name, or what a person would take for it.
function labelOf(el) {
  const root = Node.prototype.getRootNode.call(el);
  const labellers = attr(el, 'aria-labelledby').split(/\s+/).map(id => root.getElementById(id)).filter(Boolean);
  const named = labellers.map(by => textIn(by)).join(' ');
  const own = ownText(el, root);
  // A symbol or two letters say less than a tooltip does.
  const ownWords = /\p{L}{3}|\p{Lo}/u.test(own) ? own : '';
  const tips = at => at ? ['aria-label', 'title', 'data-tooltip'].map(name => attr(at, name)) : [];
  const wrapper = el instanceof HTMLInputElement || parentOf(el)?.childElementCount > 1 ? null : parentOf(el);
  return [named, ownWords, ...tips(el), ...tips(wrapper), own].map(tidy).find(Boolean) ?? '';
}

// Attributes are parted by "|", so that no phrase is read across two of them.
const attrs = (el, names) => names.map(name => attr(el, name)).filter(Boolean).join('|');
const naming = ['name', 'id', 'data-testid', 'data-test', 'data-qa', 'formcontrolname', 'ng-model'];
// Utility classes such as "disabled:opacity-50" describe other states than this one.
const classesOf = el => attr(el, 'class').split(/\s+/).filter(name => !/[:[]|^user-select/.test(name)).join(' ');

function controlHints(el) {
  const icons = [...Element.prototype.querySelectorAll.call(el, 'i,svg,use,img,span[class],[icon]')].slice(0, 4)
    .map(icon => classesOf(icon) + '|' + attrs(icon, ['data-icon', 'icon', 'href', 'xlink:href', 'aria-label', 'data-testid']));
  return tidy([attrs(el, [...naming, 'aria-label', 'title', 'data-method', 'data-turbo-method', 'data-action']), ...icons, classesOf(el)].filter(Boolean).join('|'));
}

// nearText returns the first words of the largest box that holds this field alone.
function nearText(field) {
  let text = '';
  for (const at of [...lineage(field)].slice(1, 6)) {
    if (at instanceof HTMLFormElement || at === document.body || at.querySelectorAll('input:not([type=hidden],[type=checkbox])').length > 1) break;
    const walker = document.createTreeWalker(at, NodeFilter.SHOW_TEXT);
    while (!text && walker.nextNode()) {
      if (/\p{L}{2}/u.test(walker.currentNode.data) && !walker.currentNode.parentElement?.closest('script,style,button,a,h1,h2,[role=button]')) text = walker.currentNode.data;
    }
    if (text) break;
  }
  return tidy(text);
}

// Attributes by which a control names the part of the page that it shows.
const targeting = ['aria-controls', 'data-target', 'data-bs-target', 'data-tab', 'href'];

// reveals reports a control that names a part of the page with a hidden password field.
function reveals(el) {
  const root = Node.prototype.getRootNode.call(el);
  const parts = targeting.map(name => root.getElementById(attr(el, name).replace(/^#/, '')));
  if (tagOf(el) === 'summary') parts.push(el.parentElement);
  return parts.some(part => {
    const field = part?.querySelector('input[type=password]');
    return !!field && !shown(field);
  });
}

// isRow reports one of at least three like rows, as a list drawn by a script has for its pages.
function isRow(el) {
  let row = el;
  while (parentOf(row)?.childElementCount === 1) row = parentOf(row);
  const like = other => tagOf(other) === tagOf(row) && !other.querySelector('button,input,select');
  return [...parentOf(row)?.children ?? []].filter(like).length >= 3;
}

function isTab(el) {
  if (/^(tab|treeitem)$/.test(attr(el, 'role')) || /\b(tab|pill)\b/.test(attrs(el, ['data-toggle', 'data-bs-toggle']))) return true;
  // A row of buttons, or of links that look like buttons, may as well be a list of actions.
  const acts = /^(button|input)$/.test(tagOf(el)) || attr(el, 'role') === 'button' || /\b(btn|button)\b/.test(attr(el, 'class'));
  const listed = tagOf(el) !== 'a' || (!hrefOf(el) && tagOf(parentOf(el)) === 'li');
  return !acts && listed && isRow(el);
}

function opens(el) {
  if (attr(el, 'aria-expanded') === 'true') return false;
  if (tagOf(el) === 'summary') return !el.parentElement?.open;
  const declared = !!attr(el, 'aria-expanded') || /^(true|menu)$/.test(attr(el, 'aria-haspopup'));
  return declared || /dropdown|collapse/.test(attrs(el, ['data-toggle', 'data-bs-toggle']));
}

// hrefOf returns where a link leads, or '' if a script does the work.
function hrefOf(el) {
  if (tagOf(el) !== 'a' || /^(#!?|javascript:.*|)$/i.test(attr(el, 'href'))) return '';
  const href = URL.parse(attr(el, 'href'), document.baseURI);
  if (!href) return '';
  const samePage = href.href.split('#')[0] === location.href.split('#')[0];
  const namesSection = !!href.hash && !/^#!?\//.test(href.hash);
  const scripted = ['role', 'data-toggle', 'data-bs-toggle'].some(name => attr(el, name));
  return samePage && namesSection && scripted ? '' : href.href;
}

// regionOf returns the part of the page's frame that an element begins, or the one that it is in.
function regionOf({el, tag, role, names}, outer) {
  const inContent = outer.content || outer.dialog;
  if (tag === 'main' || role === 'main') return '';
  if (role === 'banner' || (tag === 'header' && !inContent)) return 'header';
  if (role === 'contentinfo' || (!inContent && (tag === 'footer' || attr(el, 'id') === 'footer'))) return 'footer';
  if (outer.region) return outer.region;
  if (tag === 'nav' || /^(navigation|menu|menubar|tablist|tree)$/.test(role)) return 'navigation';
  // A class may also say that a wrapper of the whole page has a sidebar.
  const named = tag === 'aside' || /(^|[\s_-])(nav|navbar|navigation|menu|sidebar|tabs|tabbar)([\s_-]|$)/i.test(names);
  return named && !el.querySelector('main,h1,p,input[type=password]') ? 'navigation' : '';
}

// isLayer reports a dialog, or a box that floats over the page.
function isLayer({el, tag, role, style}) {
  if (tag === 'dialog' || /^(alert)?dialog$/.test(role) || attr(el, 'aria-modal') === 'true') return true;
  if (style?.position === 'fixed') return true;
  return style?.position === 'absolute' && style.zIndex >= 100 && boxOf(el).width >= 200;
}

// headingOf returns the level of a heading, 7 for a legend or a title by its style, or 0.
function headingOf({el, tag, role, names, style}) {
  if (/^h[1-6]$/.test(tag)) return Number(tag[1]);
  if (role === 'heading') return Number(attr(el, 'aria-level')) || 2;
  if (tag === 'legend' || tag === 'caption') return 7;
  if (!style || el.childElementCount > 1 || !/^(div|p|span|b|strong|header)$/.test(tag) || textContent(el).length > 80) return 0;
  const large = parseFloat(style.fontSize) >= 1.2 * parseFloat(getComputedStyle(document.body).fontSize);
  return large || /title|heading/i.test(names) ? 7 : 0;
}

// sectionOf returns the element that holds a heading and what it heads.
function sectionOf(heading) {
  let section = parentOf(heading);
  const onlyTitles = at => !at.querySelector('input,a,button') || /head|title/i.test(tagOf(at) + attr(at, 'class'));
  for (let climbed = 0; climbed < 2 && section && onlyTitles(section) && parentOf(section); climbed++) section = parentOf(section);
  return section;
}

// isControl reports something to press: by its tag or role, or because it acts or looks like it.
function isControl({el, tag, role, pointer, style}, outer) {
  if (isButton(el, tag, role)) return true;
  if (outer.control || /^(html|body|form|input|label|select)$/.test(tag)) return false;
  if (pointer) return !outer.pointer || !!attr(el, 'onclick') || !!attr(el, 'aria-haspopup');
  return !!attr(el, 'onclick') || !!attr(el, 'aria-haspopup') || (!!style && isPageRow(el));
}

// isPageRow reports a short row of a list in which one row is marked as the one on show.
// Some toolkits draw a dialog's pages so, with no other sign that a row can be pressed.
function isPageRow(el) {
  const rows = parentOf(el)?.children ?? [];
  if (rows.length < 3 || rows.length > 30 || /^(tr|td|th)$/.test(tagOf(el))) return false;
  const selected = [...rows].filter(row => /selected|(^|[\s_-])(active|current)($|\s)/.test(attr(row, 'class')));
  const length = textContent(el).trim().length;
  return selected.length === 1 && tagOf(selected[0]) === tagOf(el) && length > 1 && length < 40;
}

function isButton(el, tag, role) {
  if (tag === 'input') return /^(submit|button|image|checkbox)$/.test(el.type);
  return /^(a|button|summary)$/.test(tag) || /^(button|link|tab|menuitem|menuitemcheckbox|switch|checkbox|treeitem)$/.test(role);
}

const isField = (el, tag) => tag === 'input' && !/^(hidden|submit|button|image|reset|radio|checkbox|file|range|color)$/.test(el.type);

// widgetOf describes a visible frame, or a box that is named like a CAPTCHA.
function widgetOf({el, tag, names}) {
  const named = /captcha|turnstile/i.test(names + attr(el, 'src')) && !/badge/.test(names) && !/^(html|body|form|p|a|button|input)$/.test(tag);
  if (tag !== 'iframe' && !named) return null;
  if (boxOf(el).height <= 30 || !shown(el) || el.querySelector('[class*=badge],input[type=password]')) return null;
  const source = attr(el, 'src').replace(/\?.*?(invisible|$).*/, ' $1');
  const still = /^(img|pre)$/.test(tag) || (!!el.querySelector('img,pre') && !el.querySelector('iframe,canvas'));
  return {hints: tidy(attrs(el, ['title', 'data-size', 'class', 'id']) + '|' + source), still};
}

// maySeal reports an element that takes up room with nothing in it, as the host of a closed shadow root does.
function maySeal({el, tag}) {
  const hosts = tag.includes('-') || (/^(div|span|section|main)$/.test(tag) && !childNodes(el).length);
  return hosts && !probed.has(el) && boxOf(el).height >= 16 && boxOf(el).width >= 100;
}

// inherit returns what an element passes down: whether text is displayed, and what it stands in.
function inherit(it, outer, order) {
  const {el, tag, role, names, style} = it;
  const small = !/^(html|body|form)$/.test(tag) && textContent(el).length < 600;
  const message = small && (!!attr(el, 'aria-live') || /error|alert|notice|message|feedback|flash|toast|snack|success|warning|notification|invalid/i.test(names));
  const inner = {
    ...outer,
    laidOut: !!style,
    pointer: it.pointer,
    control: outer.control || (isButton(el, tag, role) && role !== 'treeitem'),
    displayed: style?.visibility === 'visible' && !/^rect\([01]px/.test(style.clip),
    content: outer.content || /^(main|article|section)$/.test(tag) || role === 'main',
    alert: outer.alert || /^(alert|status)$/.test(role) || message,
    error: outer.error || (small && /error|invalid|danger/i.test(names) && !el.querySelector('input')),
  };
  if (isLayer(it) && tag !== 'body') {
    inner.layer = order;
    inner.layerHints = tidy(outer.layerHints + '|' + attrs(el, ['id', 'class', 'aria-label']));
    if (tag === 'dialog' || /dialog/.test(role)) Object.assign(inner, {dialog: true, region: ''});
  }
  inner.region = tag === 'body' ? '' : regionOf(it, inner);
  const heading = outer.heading || outer.control ? 0 : headingOf(it);
  if (heading) Object.assign(inner, {heading, section: sectionOf(el)});
  return inner;
}

// walk visits the frame in the order in which it is drawn, numbering the elements from base.
function walk(base) {
  const seen = {lines: [], widgets: [], inputs: [], spans: new Map(), layers: new Map(), sealed: false};
  let order = base, line = null, lastText = '';

  function visitText(node, state) {
    if (!state.control && /\p{L}{2}/u.test(node.data)) lastText = node.data;
    if (!state.displayed) return;
    if (!line) {
      if (!node.data.trim() || (seen.lines.length >= maxLines && !state.alert)) return;
      line = {order, text: '', heading: state.heading, section: state.section, region: state.region, layer: state.layer};
      seen.lines.push(line);
    }
    line.text += node.data;
    line.alert ||= state.alert;
    line.error ||= state.error;
  }

  function visit(el, outer) {
    if (el instanceof Text) return visitText(el, outer);
    if (!(el instanceof Element)) return;
    const tag = tagOf(el);
    if (/^(head|script|style|template|noscript|option|textarea)$/.test(tag)) return;
    const span = [++order, order];
    seen.spans.set(el, span);

    let style = outer.laidOut ? getComputedStyle(el) : null;
    if (style?.display === 'none') style = null;
    const it = {el, tag, style, role: attr(el, 'role'), names: classesOf(el) + ' ' + attr(el, 'id'), pointer: style?.cursor === 'pointer'};
    const inner = inherit(it, outer, order);
    const control = isControl(it, outer);
    if (inner.layer) seen.layers.set(el, inner.layer);
    if (isField(el, tag)) {
      seen.inputs.push({el, state: inner, before: lastText});
      lastText = '';
    } else if (control) {
      seen.inputs.push({el, state: inner, control});
    }
    const widget = style && widgetOf(it);
    if (widget) seen.widgets.push({...widget, form: seen.spans.get(formOf(el))?.[0]});

    const root = rootOf(el);
    if (root) {
      watch(root);
    } else if (style && maySeal(it)) {
      probed.add(el);
      seen.sealed = true;
    }
    const block = style && (!style.display.startsWith('inline') || control || /^(label|br|input)$/.test(tag));
    if (block) line = null;
    const children = el instanceof HTMLSlotElement ? el.assignedNodes({flatten: true}) : childNodes(root ?? el);
    for (const child of children) visit(child, inner);
    if (block) line = null;
    span[1] = order;
  }

  // A frame is one layer, whatever floats in it.
  const outermost = {laidOut: true, displayed: true, region: '', layer: base, layerHints: '', heading: 0};
  if (document.documentElement) visit(document.documentElement, outermost);
  return seen;
}

function refOf(el, world) {
  if (!ids.has(el)) {
    ids.set(el, `${world}/${elements.size}`);
    elements.set(ids.get(el), new WeakRef(el));
  }
  return ids.get(el);
}

// topBarHeight is how far down a page its header may reach without saying that it is one.
const topBarHeight = 80;

function describeElement({el, state, control}, {spans}, {world, base}) {
  const form = formOf(el);
  const drawn = el.type === 'checkbox' ? el.labels?.[0] ?? el : el;
  const visible = shown(drawn);
  const inTopBar = control && visible && !base && !form && !state.content && boxOf(el).bottom + scrollY <= topBarHeight;
  return {
    ref: refOf(el, world), order: spans.get(el)[0], form: spans.get(form)?.[0] ?? base, bare: !form, label: labelOf(el),
    visible, behind: visible && behind(drawn), disabled: el.matches(':disabled,[aria-disabled=true]'),
    region: state.region || (inTopBar && hasIcon(el) ? 'header' : ''), layer: state.layer, framed: base > 0,
  };
}

const hasIcon = el => /^(img|svg)$/.test(tagOf(el)) || !!el.querySelector('img,svg,i') || getComputedStyle(el).backgroundImage !== 'none';

// setsValue reports a check box, a switch, or a part of a list to pick a value from.
function setsValue(el) {
  const picks = attr(el, 'aria-haspopup') === 'listbox' || !!el.closest('[role=listbox],[role=radiogroup]');
  return picks || el.type === 'checkbox' || /checkbox|switch|combobox|option|radio/.test(attr(el, 'role'));
}

function describeControl({el, state}) {
  return {
    hints: controlHints(el), href: hrefOf(el), layerHints: state.layerHints,
    item: tagOf(el) === 'a' || attr(el, 'role') === 'menuitem',
    submits: !!el.form && /^(submit|image)$/.test(el.type),
    toggle: setsValue(el),
    opens: opens(el), tab: isTab(el), reveals: reveals(el), picture: hasIcon(el),
  };
}

function describeField({el, before}, {spans}, label, indexes) {
  const form = formOf(el);
  const mayBeSecret = !/^(text|email)$/.test(el.type) || /pass|pwd/i.test(attrs(el, [...naming, 'autocomplete']) + label);
  return {
    hints: tidy(attrs(el, naming)), index: indexes.get(el), type: el.type, autocomplete: attr(el, 'autocomplete').toLowerCase(),
    placeholder: tidy(el.placeholder), near: nearText(el) || tidy(before), value: mayBeSecret ? '' : tidy(el.value),
    readOnly: el.readOnly, required: el.required, empty: !el.value, touched: el === touched,
    minLength: Math.max(el.minLength, 0), maxLength: Math.max(el.maxLength, 0), pattern: el.pattern, rules: attr(el, 'passwordrules'),
    origins: [...new Set([...framesOf(), ...targetsOf(el)])],
    action: form && attr(form, 'action') ? actionOf(form) : '',
    formHints: form ? tidy(attrs(form, ['name', 'id', 'class'])) : '',
    within: [...lineage(el)].slice(1).map(at => spans.get(at)).filter(Boolean),
  };
}

// wraps reports what only wraps a link, button or field, and so is not the thing to press.
const wraps = el => !/^(a|button|summary)$/.test(tagOf(el)) && !!(rootOf(el) ?? el).querySelector('a[href],button,input');

// overlaid reports layers under every corner of the window.
function overlaid({layers}) {
  const corners = [[0.05, 0.3], [0.9, 0.3], [0.05, 0.9], [0.9, 0.9]].map(([x, y]) => topAt(x * innerWidth, y * innerHeight));
  // A backdrop drawn as ::before belongs to an element that does not itself float.
  const backdrop = el => getComputedStyle(el, '::before').position === 'fixed';
  return corners.every(el => el && (layers.has(el) || backdrop(el)));
}

// servedPassword is set if the server's own HTML shows a password field.
let servedPassword = false;
document.addEventListener('readystatechange', () => {
  const fields = [...Document.prototype.querySelectorAll.call(document, 'input[type=password]')];
  if (document.readyState === 'interactive') servedPassword = fields.some(field => field.checkVisibility());
});

function snapshot(frame) {
  const seen = walk(frame.base), navigation = performance.getEntriesByType('navigation')[0];
  const page = {
    url: location.href, title: tidy(document.title), document: frame.world,
    status: navigation?.responseStatus, servedURL: navigation?.name, servedPassword,
    fields: [], controls: [], widgets: seen.widgets, sealed: seen.sealed,
    lines: seen.lines.map(line => ({...line, text: tidy(line.text), section: seen.spans.get(line.section)})),
    modal: [...seen.layers.keys()].some(el => el.matches('dialog:modal,[aria-modal=true]') && shown(el)),
    overlaid: overlaid(seen),
    frameInFront: [...seen.layers.keys()].some(el => tagOf(el) === 'iframe' && shown(el) && !behind(el)),
  };
  const inputs = frame.base ? [] : [...Document.prototype.querySelectorAll.call(document, 'input')];
  const indexes = new Map(inputs.map((input, i) => [input, i]));
  for (const input of seen.inputs) {
    const surplus = page.controls.length >= maxControls && tagOf(input.el) === 'a';
    if (input.control && (surplus || wraps(input.el))) continue;
    const common = describeElement(input, seen, frame);
    if (input.control) {
      page.controls.push({...common, ...describeControl(input)});
    } else {
      page.fields.push({...common, ...describeField(input, seen, common.label, indexes)});
    }
  }
  return page;
}

