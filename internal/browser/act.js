// Fills and presses. Each action checks in the same turn as it acts, so that
// the page cannot change in between, and returns {refusal} or {answer}.
// The refusals are those of refusal.go. An empty one means that there is none.

const buttonTimeout = 5000, paintTimeout = 15000;

function elementOf(ref) {
  const el = elements.get(ref)?.deref();
  return el?.isConnected ? el : null;
}

// rootsIn lists a document and its shadow roots, which have styles and hit tests of their own.
function rootsIn(root) {
  const shadowRoots = [...root.querySelectorAll('*')].map(rootOf).filter(Boolean);
  return [root, ...shadowRoots.flatMap(rootsIn)];
}

const isDisabled = el => el.matches(':disabled,[aria-disabled=true]');

// unsafeDestination returns why what is in the field could go where it must not.
function unsafeDestination(field, {role, origins}) {
  const isApproved = origin => origins.includes(origin);

  // Rule 1. The field is still in the page.
  if (!(field instanceof HTMLInputElement) || !field.isConnected) return 'gone';

  // Rule 2. Its frame, and every frame around that, has an approved origin.
  if (!framesOf().every(isApproved)) return 'origin';

  // Rule 3. So has every address to which its form may be posted.
  if (!targetsOf(field).every(isApproved)) return 'target';

  // Rule 4. No secret goes into a form that says it is sent by GET. One that
  // names no method is most often sent by a script; the request guard stops the rest.
  const form = formOf(field);
  const sentByGet = form && attr(form, 'method').toLowerCase() === 'get';
  return sentByGet && role !== 'username' ? 'get' : '';
}

// isNamedAsPassword reports a field whose own words say that it takes a password.
function isNamedAsPassword(field) {
  const words = attrs(field, ['name', 'id', 'placeholder']) + ' ' + labelOf(field);
  const saysPassword = /pass(?!.?code|port|enger|key)|pwd/i.test(words + attr(field, 'autocomplete'));
  const saysOther = /hint|remind|search|one.?time|\bt?otp/i.test(words);
  return saysPassword && !saysOther;
}

function typeSuits(field, role) {
  switch (role) {
    case 'username':
      return ['text', 'email', 'tel', 'number', 'search'].includes(field.type);
    case 'one-time-code':
      return ['text', 'tel', 'number', 'password'].includes(field.type);
    case 'new-password':
      return field.type === 'password' || (field.type === 'text' && isNamedAsPassword(field));
    default:
      return field.type === 'password';
  }
}

// unsuitableField returns why the field is not one for the entry.
function unsuitableField(field, {role, length}) {
  // Rule 5. The field is enabled, and of a type that the role allows.
  if (field.matches(':disabled') || !typeSuits(field, role)) return 'field';

  // Rule 6. It is not marked as for a card, nor for a code unless it gets one. Sites put
  // such marks on password fields to keep browsers from filling them, so its words may overrule that.
  const autocomplete = attr(field, 'autocomplete').toLowerCase();
  const forCard = autocomplete.includes('cc-');
  const forCode = autocomplete.includes('one-time-code');
  const forOther = role === 'one-time-code' ? forCard : (forCard || forCode) && !isNamedAsPassword(field);
  if (forOther) return 'field';

  // Rule 7. The whole value fits.
  const hasLimit = field.maxLength >= 0;
  return hasLimit && length > field.maxLength ? 'length' : '';
}

// hiddenField returns 'hidden' unless a person could see the field and click it.
function hiddenField(field) {
  // Rule 8. The field is drawn.
  if (!shown(field)) return 'hidden';

  // Rule 9. Once it is scrolled into view, a click reaches it.
  field.scrollIntoView({block: 'center', inline: 'nearest', behavior: 'instant'});
  const inViewport = topAt(...samples(field)[0]) !== null;
  return inViewport && !behind(field) ? '' : 'hidden';
}

const refusalOf = (field, entry) => unsafeDestination(field, entry) || unsuitableField(field, entry) || hiddenField(field);

// isOpaque reports an element that hides what lies under it.
function isOpaque(el) {
  if (['iframe', 'img', 'canvas', 'video', 'object', 'embed'].includes(tagOf(el))) return true;
  if (!el.checkVisibility({opacityProperty: true})) return false;
  const style = getComputedStyle(el);
  const faintColour = /^rgba\(.*, 0(\.[0-4]\d*)?\)$/.test(style.backgroundColor);
  return !faintColour || style.backgroundImage !== 'none' || style.backdropFilter !== 'none';
}

// hasOverlay reports something over the field that lets clicks through, which a hit test misses.
function hasOverlay(field) {
  const covers = el => !belongs(field, el) && !within(field, el) && isOpaque(el);
  const coveredIn = (root, [x, y]) => {
    const stack = root.elementsFromPoint(x, y);
    const above = stack.slice(0, stack.findIndex(el => within(field, el)));
    return above.some(covers);
  };

  // For the length of the test, everything takes clicks.
  const roots = rootsIn(document);
  const clickable = new CSSStyleSheet();
  clickable.replaceSync('*, ::before, ::after { pointer-events: auto !important }');
  for (const root of roots) root.adoptedStyleSheets.push(clickable);
  const coveredPoints = samples(field).filter(point => roots.some(root => coveredIn(root, point)));
  for (const root of roots) root.adoptedStyleSheets.pop();

  // An icon may well cover one point.
  return coveredPoints.length > 1;
}

// anyUnobscured asks the browser whether any of the elements is drawn with nothing over it.
function anyUnobscured(parts) {
  return new Promise(resolve => {
    const observer = new IntersectionObserver(entries => {
      observer.disconnect();
      resolve(entries.some(entry => entry.isVisible));
    }, {trackVisibility: true, delay: 100});
    for (const part of parts) observer.observe(part);
    setTimeout(() => resolve(false), paintTimeout);
  });
}

// seemsCovered is Rule 10, the only one that the person may overrule. The browser's own
// verdict also faults a floating label or a reveal button, so it is asked in two cases alone.
async function seemsCovered(field) {
  // Rule 10a. Something lies over the field.
  if (hasOverlay(field)) return !await anyUnobscured([field]);

  // Rule 10b. A parent frame, which this script cannot see, may hold such a
  // thing. It is enough if the field's label or button is seen in its stead.
  if (self !== top) return !await anyUnobscured(samples(field).map(point => topAt(...point) ?? field));
  return false;
}

async function check(entry) {
  const field = elementOf(entry.ref);
  const refusal = refusalOf(field, entry);
  if (refusal || entry.seen) return {refusal};
  return {refusal: await seemsCovered(field) ? 'covered' : ''};
}

// nameOf answers with the name under which a form sends the field, if it may be filled.
function nameOf(entry) {
  const field = elementOf(entry.ref);
  const refusal = refusalOf(field, entry);
  return refusal ? {refusal} : {answer: field.name};
}

const withoutSeparators = code => code.replace(/[^\p{L}\p{N}]/gu, '').toUpperCase();

// holds reports whether the field has the entry's value. A page may tidy a
// username and space a code, but may do nothing to a password.
function holds(field, {role, value}) {
  switch (role) {
    case 'username':
      return field.value !== '';
    case 'one-time-code':
      return withoutSeparators(field.value) === withoutSeparators(value);
    default:
      return field.value === value;
  }
}

// insert writes as typing does, if the field has the focus, and otherwise as a script does.
function insert(field, value) {
  const hasFocus = field.getRootNode().activeElement === field;
  if (hasFocus) {
    const inserted = Document.prototype.execCommand.call(document, 'insertText', false, value);
    if (inserted) return;
  }
  field.value = value;
  field.dispatchEvent(new InputEvent('input', {bubbles: true, composed: true, inputType: 'insertText'}));
  field.dispatchEvent(new Event('change', {bubbles: true}));
}

function fill(entry) {
  const field = elementOf(entry.ref);
  let refusal = refusalOf(field, entry);
  if (refusal) return {refusal};

  // Rule 11. The rules hold after the page's focus handlers too, which may alter
  // anything. Only now must the field be editable: some pages unlock it on focus.
  field.focus();
  field.select();
  refusal = refusalOf(field, entry);
  if (refusal) return {refusal};
  if (field.readOnly) return {refusal: 'field'};

  insert(field, entry.value);

  // A page may take a code out of its field as soon as it is complete.
  const taken = entry.role === 'one-time-code' && field.value === '';
  return {answer: taken || holds(field, entry) ? 'kept' : ''};
}

function blur({ref}) {
  elementOf(ref)?.blur();
  return {};
}

function click(control) {
  control.scrollIntoView({block: 'nearest', behavior: 'instant'});
  const box = boxOf(control);
  const clientX = box.left + box.width / 2;
  const clientY = box.top + box.height / 2;

  // As with a real click, the events start at the innermost element: its listener may be there.
  const hit = topAt(clientX, clientY);
  const isNative = control.matches('a,button,input,summary');
  const target = hit && within(hit, control) && !isNative ? hit : control;

  const common = {bubbles: true, cancelable: true, composed: true, view: window, clientX, clientY};
  for (const type of ['over', 'enter', 'down', 'up']) {
    const details = {...common, bubbles: type !== 'enter', buttons: type === 'down' ? 1 : 0};
    target.dispatchEvent(new PointerEvent('pointer' + type, {...details, pointerType: 'mouse', isPrimary: true}));
    target.dispatchEvent(new MouseEvent('mouse' + type, details));
  }
  if (control.type === 'text') control.focus();
  target.dispatchEvent(new PointerEvent('click', {...common, detail: 1, pointerType: 'mouse'}));
}

// press clicks a control, and lets it send no form.
function press({ref}) {
  const control = elementOf(ref);
  if (!control) return {refusal: 'gone'};

  // Rule 12. It is not a form's submit button.
  if (control.form && ['submit', 'image'].includes(control.type)) return {refusal: 'field'};

  // Rule 13. What looks like a tab may submit a form by script, so submit events
  // are cancelled. They do not leave their shadow root, so each root needs a listener.
  const cancel = event => {
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  const roots = [window, ...rootsIn(document)];
  for (const root of roots) root.addEventListener('submit', cancel, true);
  click(control);
  for (const root of roots) root.removeEventListener('submit', cancel, true);
  return {};
}

// choose clicks a control that may send a form.
function choose({ref}) {
  const control = elementOf(ref);
  if (!control) return {refusal: 'gone'};
  if (isDisabled(control)) return {refusal: 'disabled'};
  click(control);
  return {};
}

// untilEnabled gives a page the time to validate its form and enable the button.
async function untilEnabled(ref) {
  const deadline = Date.now() + buttonTimeout;
  while (Date.now() < deadline) {
    const button = elementOf(ref);
    if (!button || !isDisabled(button)) return;
    await new Promise(resume => setTimeout(resume, 20));
  }
}

// pressEnter does what the Enter key would in a field.
function pressEnter(field) {
  const key = {key: 'Enter', code: 'Enter', keyCode: 13, which: 13, bubbles: true, cancelable: true, composed: true};
  const dispatch = type => field.dispatchEvent(new KeyboardEvent(type, key));
  const form = formOf(field);
  const unhandled = dispatch('keydown') && dispatch('keypress');
  if (unhandled && form) HTMLFormElement.prototype.requestSubmit.call(form);
  dispatch('keyup');
}

// submit sends filled fields by the button that ref names, or by Enter if it names none.
async function submit({entries, ref}) {
  await untilEnabled(ref);
  const button = elementOf(ref);
  if (ref && !button) return {refusal: 'gone'};
  if (button && isDisabled(button)) return {refusal: 'disabled'};

  // Rule 14. Rules 1 to 4 still hold for every field, and each still has its value.
  for (const entry of entries) {
    const field = elementOf(entry.ref);
    const refusal = unsafeDestination(field, entry);
    if (refusal) return {refusal};
    if (!holds(field, entry)) return {};
  }

  // Rule 15. The button does not turn the form into one that is sent by GET.
  if (button && attr(button, 'formmethod').toLowerCase() === 'get') return {refusal: 'get'};

  if (button) {
    click(button);
  } else {
    pressEnter(elementOf(entries.at(-1).ref));
  }
  return {answer: 'kept'};
}

globalThis.actions = {check, nameOf, fill, blur, press, choose, submit};
