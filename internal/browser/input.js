// Tells the driver what the person clicks and types in, at once, since the
// document may be gone a moment later. It never reports what was typed.
//
// The driver's own clicks are not trusted events. Its fills raise no
// beforeinput event, and its only key is End.

// focusedElement and topAt see into the closed shadow roots that an event's path leaves out.
function focusedElement() {
  let el = document.activeElement;
  while (el && rootOf(el)?.activeElement) el = rootOf(el).activeElement;
  return el;
}

// refOf names the nearest element that a snapshot has listed. A label stands for its field.
function refOf(target) {
  for (const el of lineage(target)) {
    const ref = ids.get(el instanceof HTMLLabelElement ? el.control ?? el : el);
    if (ref) return ref;
  }
  return '';
}

function report(target, {click}) {
  globalThis.keyturnInput?.(JSON.stringify({ref: refOf(target), click}));
}

function onTrusted(type, listener) {
  addEventListener(type, event => {
    if (event.isTrusted) listener(event);
  }, true);
}

// Rule 1. A pointer counts as it goes down: a page may act before the click is complete.
onTrusted('pointerdown', event => report(topAt(event.clientX, event.clientY), {click: true}));

// Rule 2. Typing, pasting and deleting count for the element that has the focus.
onTrusted('beforeinput', () => report(focusedElement(), {click: false}));

// Rule 3. Enter and Space count as a click on what they activate. A trusted click
// alone is no proof of a person: the browser makes one when a script clicks a label.
let activationKeyAt = -Infinity;
for (const type of ['keydown', 'keyup']) {
  onTrusted(type, event => {
    if (event.key === 'Enter' || event.key === ' ') activationKeyAt = event.timeStamp;
  });
}
onTrusted('click', event => {
  const byKey = event.detail === 0 && event.timeStamp - activationKeyAt < 1000;
  if (!byKey) return;
  const target = event.composedPath()[0];
  report(rootOf(target)?.activeElement ? focusedElement() : target, {click: true});
});
