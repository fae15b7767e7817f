
// Fills and presses. Each function checks in the same turn as it acts, so the
// page cannot change in between, and returns {refusal} or {answer}.

function find(ref) {
  const el = elements.get(ref)?.deref();
  return el?.isConnected ? el : null;
}

// unsafe returns why the entry may not go into the field, if it may not.
function unsafe(field, {role, origins, length}) {
  if (!(field instanceof HTMLInputElement) || !field.isConnected) return 'gone';
  if (!framesOf().every(origin => origins.includes(origin))) return 'origin';
  const marked = /pass|pwd/i.test(attrs(field, ['name', 'id', 'autocomplete', 'placeholder']) + labelOf(field));
  const suits = role === 'username' ? /^(text|email|tel|number|search)$/.test(field.type)
    : field.type === 'password' || role === 'new-password' && field.type === 'text' && marked;
  if (!suits || field.matches(':disabled') || /one-time-code|cc-/.test(attr(field, 'autocomplete')) && !marked) return 'field';
  if (field.maxLength >= 0 && length > field.maxLength) return 'length';
  if (!targetsOf(field).every(origin => origins.includes(origin))) return 'target';
  const form = formOf(field);
  if (role !== 'username' && form && attr(form, 'method').toLowerCase() === 'get') return 'get';
  return '';
}

function unseen(field) {
  if (!shown(field)) return 'hidden';
  field.scrollIntoView({block: 'center', inline: 'nearest', behavior: 'instant'});
  return behind(field) || !topAt(...samples(field)[0]) ? 'hidden' : '';
}

// veiled reports something over the field that lets clicks through, which a hit test misses.
function veiled(field) {
  const solid = new CSSStyleSheet();
  solid.replaceSync('*, ::before, ::after { pointer-events: auto !important }');
  document.adoptedStyleSheets.push(solid);
  const painted = style => style.backgroundImage !== 'none' || style.backdropFilter !== 'none' || !/^rgba\(.*, 0(\.[0-4]\d*)?\)$/.test(style.backgroundColor);
  const covers = el => !belongs(field, el) && !within(field, el) && (/^(iframe|img|canvas|video|object|embed)$/.test(tagOf(el)) ||
    el.checkVisibility({opacityProperty: true}) && painted(getComputedStyle(el)));
  const covered = samples(field).filter(([x, y]) => {
    const stack = document.elementsFromPoint(x, y);
    return stack.slice(0, stack.findIndex(el => within(field, el))).some(covers);
  });
  document.adoptedStyleSheets.pop();
  return covered.length > 1;
}

// painted asks the browser whether the field is drawn with nothing over it.
function painted(field) {
  return new Promise(resolve => {
    const observer = new IntersectionObserver(([entry]) => { observer.disconnect(); resolve(entry.isVisible); }, {trackVisibility: true, delay: 100});
    observer.observe(field);
    setTimeout(() => resolve(false), 5000);
  });
}

// The browser's own verdict also faults a floating label or a reveal button,
// so it decides only where there is a cover, or a parent frame that may hold one.
async function check(entry) {
  const field = find(entry.ref), refusal = unsafe(field, entry) || unseen(field);
  if (refusal || entry.seen) return {refusal};
  const doubtful = veiled(field) || self !== top && samples(field).every(([x, y]) => topAt(x, y) === field);
  return {refusal: doubtful && !await painted(field) ? 'covered' : ''};
}

function nameOf({ref}) {
  return find(ref) ? {answer: find(ref).name} : {refusal: 'gone'};
}

function fill(entry) {
  const field = find(entry.ref);
  let refusal = unsafe(field, entry) || unseen(field);
  if (refusal) return {refusal};
  // The page's focus handlers run here, and may alter anything.
  field.focus();
  field.select();
  refusal = unsafe(field, entry) || unseen(field) || (field.readOnly ? 'field' : '');
  if (refusal) return {refusal};
  const focused = field.getRootNode().activeElement === field;
  if (!focused || !Document.prototype.execCommand.call(document, 'insertText', false, entry.value)) {
    field.value = entry.value;
    field.dispatchEvent(new InputEvent('input', {bubbles: true, composed: true, inputType: 'insertText'}));
    field.dispatchEvent(new Event('change', {bubbles: true}));
  }
  return {answer: holds(field, entry) ? 'kept' : ''};
}

// A page may tidy a username, but never a password.
const holds = (field, {role, value}) => role === 'username' ? field.value !== '' : field.value === value;

function leave({ref}) {
  find(ref)?.blur();
  return {};
}

function click(control) {
  control.scrollIntoView({block: 'nearest', behavior: 'instant'});
  // As with a real click, the events start at the innermost element.
  const box = boxOf(control), hit = topAt(box.left + box.width / 2, box.top + box.height / 2);
  const el = hit && within(hit, control) && !control.matches('a,button,input,summary') ? hit : control;
  const at = {bubbles: true, cancelable: true, composed: true, view: window, clientX: box.left + box.width / 2, clientY: box.top + box.height / 2};
  for (const type of ['over', 'enter', 'down', 'up']) {
    const details = {...at, bubbles: type !== 'enter', buttons: type === 'down' ? 1 : 0};
    el.dispatchEvent(new PointerEvent('pointer' + type, {...details, pointerType: 'mouse', isPrimary: true}));
    el.dispatchEvent(new MouseEvent('mouse' + type, details));
  }
  el.dispatchEvent(new PointerEvent('click', {...at, detail: 1, pointerType: 'mouse'}));
}

function follow({ref}) {
  const el = find(ref);
  if (!el) return {refusal: 'gone'};
  if (el.form && /^(submit|image)$/.test(el.type)) return {refusal: 'field'};
  // What looks like a tab may submit a form by script.
  const stop = event => { event.preventDefault(); event.stopImmediatePropagation(); };
  addEventListener('submit', stop, true);
  click(el);
  removeEventListener('submit', stop, true);
  return {};
}

async function submit({entries, ref}) {
  const disabled = () => find(ref)?.matches(':disabled,[aria-disabled=true]');
  for (const end = Date.now() + 5000; disabled() && Date.now() < end;) await new Promise(resume => setTimeout(resume, 50));
  if (ref && !find(ref)) return {refusal: 'gone'};
  if (disabled()) return {refusal: 'disabled'};
  for (const entry of entries) {
    const refusal = unsafe(find(entry.ref), entry);
    if (refusal && refusal !== 'field') return {refusal};
    if (!holds(find(entry.ref), entry)) return {};
  }
  const last = find(entries.at(-1).ref), form = formOf(last);
  if (ref && attr(find(ref), 'formmethod').toLowerCase() === 'get') return {refusal: 'get'};
  if (ref) {
    click(find(ref));
  } else {
    const enter = type => last.dispatchEvent(new KeyboardEvent(type, {key: 'Enter', code: 'Enter', keyCode: 13, which: 13, bubbles: true, cancelable: true, composed: true}));
    if (enter('keydown') && enter('keypress') && form) HTMLFormElement.prototype.requestSubmit.call(form);
    enter('keyup');
  }
  return {answer: 'kept'};
}
