// The header's Undo and Redo, their keys, and telling the server which changes belong to one run of key presses.

const TEXT = "textarea, input:is([type=text], [type=search], :not([type]))";
const STEPPING = /^(Arrow|Page|Home$|End$)/;
const MODIFIERS = ["Shift", "Control", "Alt", "Meta"];

function undoButtons(send) {
  const keys = /Mac|iP/.test(navigator.platform) ? ["⌘Z", "⇧⌘Z"] : ["Ctrl+Z", "Ctrl+Shift+Z"];
  const buttons = ["Undo", "Redo"].map((verb, i) => {
    const button = Object.assign(document.createElement("button"), { textContent: "↶↷"[i], ariaLabel: verb, className: "travel" });
    button.addEventListener("click", () => send(verb.toLowerCase()));
    return button;
  });
  // Not `disabled`, which would drop a press that comes before the server's answer, and hide the explanation.
  const follow = ({ undo, redo }) => [undo, redo].forEach((words, i) => {
    const { ariaLabel: verb } = buttons[i];
    buttons[i].classList.toggle("idle", !words);
    buttons[i].dataset.help = buttons[i].ariaDescription = words ? `${verb} ${words} (${keys[i]})` : `Nothing to ${verb.toLowerCase()}`;
  });
  return [buttons, follow];
}

function followKeys(send) {
  let run = null; // the control that the keys are moving. A click, or a key on anything else, ends that run.
  let typedIn = null; // the field whose typing has not been entered yet
  const endRun = () => {
    if (run) send("keys", { run: (run = null) });
  };
  window.addEventListener("input", (event) => { typedIn = event.composedPath()[0]; }, true);
  window.addEventListener("change", () => { typedIn = null; }, true);
  window.addEventListener("keydown", (event) => {
    const [target] = event.composedPath(), key = event.key?.toLowerCase();
    if (key === "enter" && !target.matches?.("textarea")) typedIn = null; // a change event never leaves Bokeh's fields
    if ((event.ctrlKey || event.metaKey) && !event.altKey && (key === "z" || key === "y")) {
      if (target === typedIn && target.matches(TEXT) && target.matches(":focus")) return; // the field undoes its own typing
      event.preventDefault();
      endRun();
      send(event.shiftKey || key === "y" ? "redo" : "undo");
    } else if (STEPPING.test(event.key) || (target.matches?.(TEXT) && event.key !== "Enter")) {
      if (run !== target) send("keys", { run: event.timeStamp });
      run = target;
    } else if (!MODIFIERS.includes(event.key) && event.key !== "Tab") endRun();
  }, true);
  window.addEventListener("pointerup", endRun, true); // by when a field that lost the focus has sent its text
}
