
// Fills and presses. Each function checks in the same turn as it acts, so the
// page cannot change in between, and returns {refusal} or {answer}.

function find(ref) {
  const el = elements.get(ref)?.deref();
  return el?.isConnected ? el : null;
}

// astray returns why what is in the field could go where it must not, if it could.
function astray(field, {role, origins}) {
  if (!(field instanceof HTMLInputElement) || !field.isConnected) return 'gone';
  if (!framesOf().every(origin => origins.includes(origin))) return 'origin';
  if (!targetsOf(field).every(origin => origins.includes(origin))) return 'target';
  const form = formOf(field);
  return role !== 'username' && form && attr(form, 'method').toLowerCase() === 'get' ? 'get' : '';
}

// unfit returns why the field is not one for the entry, if it is not.
function unfit(field, {role, length}) {
  const words = attrs(field, ['name', 'id', 'placeholder']) + ' ' + labelOf(field), completes = attr(field, 'autocomplete').toLowerCase();
  // Sites put a false autocomplete on a password field, to keep browsers from filling it.
  const marked = /pass(?!.?code|port|enger|key)|pwd/i.test(words + completes) && !/hint|remind|search|one.?time|\bt?otp/i.test(words);
  const suits = role === 'username' ? /^(text|email|tel|number|search)$/.test(field.type)
    : field.type === 'password' || role === 'new-password' && field.type === 'text' && marked;
  if (!suits || field.matches(':disabled') || /one-time-code|cc-/.test(completes) && !marked) return 'field';
  return field.maxLength >= 0 && length > field.maxLength ? 'length' : '';
}

function unseen(field) {
  if (!shown(field)) return 'hidden';
  field.scrollIntoView({block: 'center', inline: 'nearest', behavior: 'instant'});
  return behind(field) || !topAt(...samples(field)[0]) ? 'hidden' : '';
}

const refusalOf = (field, entry) => astray(field, entry) || unfit(field, entry) || unseen(field);

// rootsIn lists a document and its shadow roots, which have styles and hit tests of their own.
const rootsIn = root => [root, ...[...root.querySelectorAll('*')].map(rootOf).filter(Boolean).flatMap(rootsIn)];

// veiled reports something over the field that lets clicks through, which a hit test misses.
function veiled(field) {
  const roots = rootsIn(document), solid = new CSSStyleSheet();
  solid.replaceSync('*, ::before, ::after { pointer-events: auto !important }');
  for (const root of roots) root.adoptedStyleSheets.push(solid);
  const painted = style => style.backgroundImage !== 'none' || style.backdropFilter !== 'none' || !/^rgba\(.*, 0(\.[0-4]\d*)?\)$/.test(style.backgroundColor);
  const covers = el => !belongs(field, el) && !within(field, el) && (/^(iframe|img|canvas|video|object|embed)$/.test(tagOf(el)) ||
    el.checkVisibility({opacityProperty: true}) && painted(getComputedStyle(el)));
  const covered = samples(field).filter(([x, y]) => roots.some(root => {
    const stack = root.elementsFromPoint(x, y);
    return stack.slice(0, stack.findIndex(el => within(field, el))).some(covers);
  }));
  for (const root of roots) root.adoptedStyleSheets.pop();
  return covered.length > 1;
}

// painted asks the browser whether any of the elements is drawn with nothing over it.
function painted(parts) {
  return new Promise(resolve => {
    const observer = new IntersectionObserver(entries => { observer.disconnect(); resolve(entries.some(entry => entry.isVisible)); }, {trackVisibility: true, delay: 100});
    for (const part of parts) observer.observe(part);
    setTimeout(() => resolve(false), 15000);
  });
}

// The browser's own verdict also faults a floating label or a reveal button,
// so it decides only where there is a cover, or a parent frame that may hold
// one. In a frame, the label or button may be seen in the field's stead.
async function check(entry) {
  const field = find(entry.ref), refusal = refusalOf(field, entry);
  if (refusal || entry.seen) return {refusal};
  const doubtful = veiled(field) ? [field] : self !== top && samples(field).map(at => topAt(...at) ?? field);
  return {refusal: doubtful && !await painted(doubtful) ? 'covered' : ''};
}

function nameOf({ref}) {
  return find(ref) ? {answer: find(ref).name} : {refusal: 'gone'};
}

function fill(entry) {
  const field = find(entry.ref);
  let refusal = refusalOf(field, entry);
  if (refusal) return {refusal};
  // The page's focus handlers run here, and may alter anything.
  field.focus();
  field.select();
  refusal = refusalOf(field, entry) || (field.readOnly ? 'field' : '');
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
  // What looks like a tab may submit a form by script. The event does not leave its shadow root.
  const stop = event => { event.preventDefault(); event.stopImmediatePropagation(); }, roots = [window, ...rootsIn(document)];
  for (const root of roots) root.addEventListener('submit', stop, true);
  click(el);
  for (const root of roots) root.removeEventListener('submit', stop, true);
  return {};
}

async function submit({entries, ref}) {
  const disabled = () => find(ref)?.matches(':disabled,[aria-disabled=true]');
  for (const end = Date.now() + 5000; disabled() && Date.now() < end;) await new Promise(resume => setTimeout(resume, 50));
  if (ref && !find(ref)) return {refusal: 'gone'};
  if (disabled()) return {refusal: 'disabled'};
  for (const entry of entries) {
    const refusal = astray(find(entry.ref), entry);
    if (refusal) return {refusal};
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
