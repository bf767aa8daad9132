// Keeps a slip of the hand from losing work.

const ACTING = "button, tr";
const REPEATING = ".travel, .stepping, #turning"; // these are meant to be pressed again and again

function acts(event) {
  const within = (selector) => event.composedPath().some((part) => part.matches?.(selector));
  return within(ACTING) && !within(REPEATING);
}

// The first click may remove a row, or move the page, and so put something else under the second.
function ignoreRepeatedPresses() {
  let acted = false;
  const ignore = (event) => {
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.addEventListener("click", (event) => {
    if (event.detail <= 1) acted = acts(event);
    else if (acted || acts(event)) ignore(event);
  }, true);
  window.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && acts(event) && ignore(event), true);
}

// Typing that has not been sent yet goes ahead of whatever the user does next.
function flushTypingFirst() {
  const flush = () => window.dispatchEvent(new Event("flush"));
  window.addEventListener("keydown", (event) => (event.key === "Enter" || event.ctrlKey || event.metaKey) && flush(), true);
  window.addEventListener("pointerdown", flush, true);
}

// A field that is full drops the rest without a word.
function warnOfCuts(warn) {
  let warned = null; // the field, until there is room in it again
  window.addEventListener("beforeinput", (event) => {
    const [field] = event.composedPath(), added = event.data ?? event.dataTransfer?.getData("text/plain") ?? "";
    const length = field.value?.length - (field.selectionEnd - field.selectionStart) + added.length;
    const cut = field.maxLength > 0 && length > field.maxLength;
    if (cut && (warned !== field || added.length > 1)) warn(`This field holds ${field.maxLength} characters, so the rest was left out.`);
    warned = cut ? field : null;
  }, true);
}
