// Text fields whose words reach the server while they are typed. It is sent ahead of each component that has some.

const PAUSE_MS = 400; // in the typing, after which it is sent
const DRAFTS = "ionotrend-drafts";

// What the server may not have when the page goes is left in the browser, and typed in again after a reload.
function startDrafts() {
  const shared = { left: {}, unsent: new Map(), serial: 0, leaving: false };
  try {
    if (performance.getEntriesByType("navigation")[0]?.type === "reload") shared.left = JSON.parse(sessionStorage[DRAFTS]);
  } catch {} // there are none, or the browser stores nothing
  const store = () => {
    const drafts = [...shared.unsent].filter(([field]) => field.isConnected).map(([field, name]) => [name, field.value]);
    shared.leaving = true;
    try {
      sessionStorage[DRAFTS] = JSON.stringify(Object.fromEntries(drafts));
    } catch {}
  };
  // The next page is made from what the server has as the reload begins, so nothing that is sent later counts.
  window.addEventListener("beforeunload", store);
  window.addEventListener("pagehide", () => shared.leaving || store());
  return shared;
}
const typing = (globalThis.ionotrendTyping ??= startDrafts());

// Gives the function that shows the server's text. That takes a name which tells the field from all others, the text,
// and the server's last answer. The server keeps no text that is `passing`, so it is always a draft.
function sendAsTyped(field, send, { passing = false, pause = PAUSE_MS } = {}) {
  let name, timer = null, serial = 0, waiting = false;
  let stored = "", accepted = null; // the server's text, and what it made of the last that was typed here

  const flush = (finished) => {
    clearTimeout(timer);
    timer = null;
    window.removeEventListener("flush", flushEarly);
    serial = typing.serial = Math.max(typing.serial + 1, Date.now());
    waiting = true;
    send({ text: field.value, serial, finished });
    if (!passing) field.dispatchEvent(new Event("change", { composed: true })); // from now on, Ctrl+Z is the page's
  };
  const flushEarly = () => flush(false);
  const typed = () => {
    clearTimeout(timer);
    typing.leaving = false;
    timer = setTimeout(() => typing.leaving || flush(false), pause);
    window.addEventListener("flush", flushEarly);
    typing.unsent.set(field, name);
  };
  // The server tidies a text, and must not take away the space that has just been typed.
  const show = () => {
    if (timer || waiting) return;
    if (!(passing && stored)) typing.unsent.delete(field);
    if (stored === accepted && field.getRootNode().activeElement === field) return;
    accepted = null;
    if (field.value !== stored) field.value = stored;
  };
  field.addEventListener("input", typed);
  field.addEventListener("change", (event) => event.isTrusted && (timer || waiting || field.value !== stored) && flush(true));
  field.addEventListener("blur", () => timer ? flush(true) : show());

  return (newName, text, answered) => {
    [name, stored] = [newName, text];
    if (waiting && answered.serial >= serial) {
      waiting = false;
      accepted = answered.serial === serial ? answered.text : null;
    }
    if (Object.hasOwn(typing.left, name)) {
      field.value = typing.left[name];
      delete typing.left[name];
      typed();
    }
    show();
  };
}
