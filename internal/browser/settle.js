// Waits for what the page has already set in motion.

// frameTimeout ends the wait for a frame in a window that draws none.
const frameTimeout = 100;

// isStatic reports a document that nothing but a person or the driver can change.
function isStatic() {
  if (document.getAnimations().length > 0) return false;
  const active = 'script:not([type*=json]),iframe,frame,object,embed,meta[http-equiv=refresh i]';
  if (Document.prototype.querySelector.call(document, active)) return false;
  const handlers = Document.prototype.evaluate.call(document, 'boolean(//@*[starts-with(name(), "on")])', document);
  return !handlers.booleanValue;
}

const sleep = ms => new Promise(resume => setTimeout(resume, ms));
const nextFrame = () => Promise.race([new Promise(requestAnimationFrame), sleep(frameTimeout)]);

// settle waits on the page's own clock. However busy the machine is, the page's
// timers that are due within ms run first, and so does the frame that they ask for.
globalThis.settle = async ({ms}) => {
  if (isStatic()) {
    await sleep(0); // a form is sent by a task of its own
  } else {
    await sleep(ms);
    await nextFrame();
  }
  return {};
};
