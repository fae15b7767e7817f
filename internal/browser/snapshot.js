// Describes a frame for package forms, and tells the driver when it changes.
// It judges nothing but what can be seen, and draws nothing in the page.
'use strict';

const maxControls = 1500, maxLines = 600, maxText = 300;
const ids = new WeakMap(), elements = new Map(), closedRoots = new WeakMap(), watched = new WeakSet(), probed = new WeakSet();
let touched = null, stirring = false;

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

function stir() {
  if (stirring) return;
  stirring = true;
  globalThis.keyturnChanged?.('');
  setTimeout(() => { stirring = false; globalThis.keyturnChanged?.(''); }, 30);
}

function watch(root) {
  if (watched.has(root)) return;
  watched.add(root);
  new MutationObserver(stir).observe(root, {subtree: true, childList: true, attributes: true, characterData: true});
  for (const type of ['input', 'transitionend', 'animationend', 'toggle']) root.addEventListener(type, stir, true);
  root.addEventListener('pointerdown', event => {
    if (event.isTrusted) touched = event.composedPath()[0];
    stir();
  }, true);
}
watch(document);

function adopt(root) {
  closedRoots.set(root.host, root);
}

// shown reports whether a person could see the element, after scrolling.
function shown(el) {
  const box = boxOf(el);
  if (box.width < 4 || box.height < 4 || !el.checkVisibility({visibilityProperty: true}) || innerWidth < 20 || innerHeight < 20) return false;
  let opacity = 1, scrolls = false, floats = false;
  for (const at of lineage(el)) {
    const style = getComputedStyle(at), outer = boxOf(at);
    opacity *= style.opacity * (style.filter.match(/opacity\(([\d.]+)\)/)?.[1] ?? 1);
    if (/^rect\([01]px,? [01]px/.test(style.clip) || /^(inset\((50|100)%|circle\(0)/.test(style.clipPath) || at.inert === true) return false;
    if (at !== el && at !== document.body && at !== document.documentElement && style.display !== 'contents' && style.display !== 'inline') {
      if (!floats && !scrolls && /hidden|clip/.test(style.overflowY) && (outer.height < 4 || outer.width < 4)) return false;
      scrolls ||= /auto|scroll/.test(style.overflow) && (at.scrollHeight > at.clientHeight || at.scrollWidth > at.clientWidth);
    }
    floats ||= style.position === 'fixed' || style.position === 'absolute';
    if (style.position === 'fixed' && (outer.left >= innerWidth || outer.top >= innerHeight)) return false;
  }
  if (opacity < 0.1 || !scrolls && (box.right + scrollX <= 0 && document.dir !== 'rtl' || box.bottom + scrollY <= 0 || box.left > 3 * innerWidth)) return false;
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

function textIn(el, limit = 12) {
  let text = '';
  for (const child of childNodes(rootOf(el) ?? el)) {
    if (text.length > maxText) break;
    if (child instanceof Text) text += child.data;
    else if (child instanceof HTMLSlotElement) text += child.assignedNodes({flatten: true}).map(textContent).join(' ');
    else if (child instanceof Element && limit > 0 && !/^(script|style|select|textarea|ul)$/.test(tagOf(child))) text += ' ' + textIn(child, limit - 1) + ' ';
  }
  return text;
}

function labelOf(el) {
  const root = Node.prototype.getRootNode.call(el);
  const named = attr(el, 'aria-labelledby').split(/\s+/).map(id => root.getElementById(id)).filter(Boolean).map(by => textIn(by)).join(' ');
  const own = el instanceof HTMLInputElement && !/^(submit|button|image|reset)$/.test(el.type)
    ? [...el.labels ?? []].map(label => textIn(label)).join(' ') || (root.host ? attr(root.host, 'label') : '')
    : el instanceof HTMLInputElement ? el.value || el.alt : textIn(el).trim() || (el.querySelector('img[alt]')?.alt ?? '');
  const tips = at => at ? ['aria-label', 'title', 'data-tooltip'].map(name => attr(at, name)) : [];
  const wrapper = el instanceof HTMLInputElement || parentOf(el)?.childElementCount > 1 ? null : parentOf(el);
  return [named, /\p{L}{3}|\p{Lo}/u.test(own) ? own : '', ...tips(el), ...tips(wrapper), own].map(tidy).find(Boolean) ?? '';
}

const attrs = (el, names) => names.map(name => attr(el, name)).join(' ');
const naming = ['name', 'id', 'data-testid', 'data-test', 'data-qa', 'formcontrolname', 'ng-model'];
// Utility classes such as "disabled:opacity-50" describe other states than this one.
const classesOf = el => attr(el, 'class').split(/\s+/).filter(name => !/[:[]|^user-select/.test(name)).join(' ');

function controlHints(el) {
  const icons = [...Element.prototype.querySelectorAll.call(el, 'i,svg,use,img,span[class],[icon]')].slice(0, 4)
    .map(icon => classesOf(icon) + ' ' + attrs(icon, ['data-icon', 'icon', 'href', 'xlink:href', 'aria-label', 'data-testid']));
  return tidy([attrs(el, [...naming, 'aria-label', 'title', 'data-method', 'data-turbo-method', 'data-action']), ...icons, classesOf(el)].join(' '));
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

function snapshot({world, base}) {
  const page = {
    url: location.href, title: tidy(document.title), document: world, status: performance.getEntriesByType('navigation')[0]?.responseStatus,
    fields: [], controls: [], lines: [], widgets: [], sealed: false,
  };
  const spans = new Map(), found = [];
  const indexes = new Map(base ? [] : [...Document.prototype.querySelectorAll.call(document, 'input')].map((input, i) => [input, i]));
  let order = base, line = null, lastText = '';

  // state is inherited: whether text is displayed, in a heading, in a message, or inside a control.
  function walk(node, state) {
    if (node instanceof Text) {
      if (!state.control && /\p{L}{2}/u.test(node.data)) lastText = node.data;
      if (!state.displayed || !line && (!node.data.trim() || page.lines.length >= maxLines && !state.alert)) return;
      if (!line) page.lines.push(line = {order, text: '', heading: state.heading});
      line.text += node.data;
      line.alert ||= state.alert;
      return;
    }
    if (!(node instanceof Element)) return;
    const el = node, tag = tagOf(el), role = attr(el, 'role');
    if (/^(head|script|style|template|noscript|option|textarea)$/.test(tag)) return;
    const span = [++order, order];
    spans.set(el, span);

    const style = state.laidOut ? getComputedStyle(el) : null, laidOut = !!style && style.display !== 'none';
    const names = attr(el, 'class') + ' ' + attr(el, 'id'), whole = tag === 'body' || tag === 'html' || tag === 'form';
    const pointer = laidOut && style.cursor === 'pointer';
    const pressed = /^(a|button|summary)$/.test(tag) || /^(button|link|tab|menuitem|menuitemcheckbox|switch|checkbox|treeitem)$/.test(role) ||
      tag === 'input' && /^(submit|button|image|checkbox)$/.test(el.type);
    const control = pressed || !state.control && !whole && !/^(input|label|select)$/.test(tag) && (pointer && !state.pointer || !!attr(el, 'onclick') || !!attr(el, 'aria-haspopup'));
    if (tag === 'input' && !/^(hidden|submit|button|image|reset|radio|checkbox|file|range|color)$/.test(el.type)) {
      found.push({el, before: lastText});
      lastText = '';
    } else if (control) {
      found.push({el, control});
    }
    if (laidOut && (tag === 'iframe' || /captcha|turnstile/i.test(names + attr(el, 'src')) && !/badge/.test(names) && !whole && !control && tag !== 'p') &&
        boxOf(el).height > 30 && shown(el) && !el.querySelector('[class*=badge],input[type=password]')) {
      page.widgets.push(tidy(attrs(el, ['title', 'data-size', 'class', 'id']) + ' ' + attr(el, 'src').replace(/\?.*?(invisible|$).*/, ' $1')));
    }

    const root = rootOf(el), children = el instanceof HTMLSlotElement ? el.assignedNodes({flatten: true}) : childNodes(root ?? el);
    if (root) watch(root);
    if (!root && laidOut && !probed.has(el) && (tag.includes('-') || /^(div|span|section|main)$/.test(tag) && !children.length) && boxOf(el).height >= 16 && boxOf(el).width >= 100) {
      probed.add(el);
      page.sealed = true;
    }
    const block = laidOut && (!style.display.startsWith('inline') || control || tag === 'label' || tag === 'br' || tag === 'input');
    if (block) line = null;
    const inner = {
      laidOut, pointer, control: state.control || pressed && role !== 'treeitem',
      displayed: laidOut && style.visibility === 'visible' && !/^rect\([01]px/.test(style.clip),
      heading: state.heading || /^(h[1-6]|legend)$/.test(tag) || role === 'heading',
      alert: state.alert || /^(alert|status)$/.test(role) || !whole && textContent(el).length < 600 &&
        (!!attr(el, 'aria-live') || /error|alert|notice|message|feedback|flash|toast|snack|success|warning|notification|invalid/i.test(names)),
    };
    for (const child of children) walk(child, inner);
    if (block) line = null;
    span[1] = order;
  }
  if (document.documentElement) walk(document.documentElement, {laidOut: true, displayed: true});
  for (const each of page.lines) each.text = tidy(each.text);

  for (const {el, before, control} of found) {
    // What only wraps a link or button is not the thing to press.
    const wraps = () => !/^(a|button|summary)$/.test(tagOf(el)) && (rootOf(el) ?? el).querySelector('a[href],button,input');
    if (control && (page.controls.length >= maxControls && tagOf(el) === 'a' || wraps())) continue;
    if (!ids.has(el)) {
      ids.set(el, `${world}/${elements.size}`);
      elements.set(ids.get(el), new WeakRef(el));
    }
    const form = formOf(el), drawn = el.type === 'checkbox' ? el.labels?.[0] ?? el : el, visible = shown(drawn);
    const common = {
      ref: ids.get(el), order: spans.get(el)[0], form: spans.get(form)?.[0] ?? base, bare: !form, label: labelOf(el),
      visible, behind: visible && behind(drawn), disabled: el.matches(':disabled,[aria-disabled=true]'),
    };
    if (control) {
      const href = tagOf(el) === 'a' && !/^(#!?|javascript:.*|)$/i.test(attr(el, 'href')) ? URL.parse(attr(el, 'href'), document.baseURI) : null;
      const section = href && href.href.split('#')[0] === location.href.split('#')[0] && !/^#!?\//.test(href.hash) && href.hash && (attr(el, 'role') || attr(el, 'data-toggle') || attr(el, 'data-bs-toggle'));
      page.controls.push({
        ...common, hints: controlHints(el), href: href && !section ? href.href : '',
        item: tagOf(el) === 'a' || attr(el, 'role') === 'menuitem', submits: !!el.form && /^(submit|image)$/.test(el.type), toggle: el.type === 'checkbox' || /checkbox|switch/.test(attr(el, 'role')),
        opens: attr(el, 'aria-expanded') !== 'true' && (!!attr(el, 'aria-expanded') || /^(true|menu)$/.test(attr(el, 'aria-haspopup')) ||
          /dropdown/.test(attrs(el, ['data-toggle', 'data-bs-toggle'])) || tagOf(el) === 'summary' && !el.parentElement?.open),
      });
      continue;
    }
    page.fields.push({
      ...common, hints: tidy(attrs(el, naming)), index: indexes.get(el), type: el.type, autocomplete: attr(el, 'autocomplete').toLowerCase(),
      placeholder: tidy(el.placeholder), near: nearText(el) || tidy(before), readOnly: el.readOnly, required: el.required, empty: !el.value, touched: el === touched,
      value: /^(text|email)$/.test(el.type) && !/pass|pwd/i.test(attrs(el, [...naming, 'autocomplete']) + common.label) ? tidy(el.value) : '',
      minLength: Math.max(el.minLength, 0), maxLength: Math.max(el.maxLength, 0), pattern: el.pattern, rules: attr(el, 'passwordrules'),
      origins: [...new Set([...framesOf(), ...targetsOf(el)])], action: form && attr(form, 'action') ? actionOf(form) : '', formHints: form ? tidy(attrs(form, ['name', 'id', 'class'])) : '',
      within: [...lineage(el)].slice(1).map(at => spans.get(at)).filter(Boolean),
    });
  }
  return page;
}
