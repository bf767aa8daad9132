// The header's buttons, and all that only the browser can do. It is sent after the scripts that header.py lists.
const COOKIE = "ionotrend-visitor";
const BUTTONS = [
  ["save", "Save", "Save the session: records, masks, breaks, settings, hand-tuned models and the talk"],
  ["report", "Report", "Write the report, as one HTML file"],
  ["figures", "Figures", "Download all figures and tables, as a zip"],
  ["python", "Python", "A script that gives the numbers on this page"],
  ["present", "Present", "Give the talk. Arrow keys turn the slides, N shows the notes, and Esc leaves"],
  ["theme", "◐", "Light or dark"],
];
const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };
const FOLDED_BELOW = 1100; // pixels
const TYPING = "input:not([type=checkbox]), textarea, select, [role=slider]";
const openIn = (query) => new URLSearchParams(query).get("open");

function visitor() {
  const known = document.cookie.split("; ").find((entry) => entry.startsWith(`${COOKIE}=`))?.slice(COOKIE.length + 1);
  const secret = known || crypto.getRandomValues(new BigUint64Array(2)).join("");
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie = `${COOKIE}=${secret}; path=/; max-age=31536000; SameSite=Lax${secure}`;
  return secret;
}

function save(name, content) {
  const text = atob(content), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob([bytes])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function showScript(script) {
  const dialog = document.getElementById("script"), note = dialog.querySelector("p");
  dialog.querySelector("pre").textContent = script;
  note.textContent = "Select this script and copy it. It gives the numbers on this page.";
  navigator.clipboard?.writeText(script).then(() => { note.textContent = "Copied. This script gives the numbers on this page."; }, () => {});
  dialog.showModal();
}

function tell({ text, good }) {
  const note = Object.assign(document.createElement("p"), { textContent: text, className: good ? "good" : "bad" });
  note.addEventListener("click", () => note.remove());
  document.getElementById("messages").append(note);
  setTimeout(() => note.remove(), good ? 5000 : 15000);
}

// The server keeps this tab's work, so a reload is all that it takes.
async function reloadWhenBack() {
  document.getElementById("offline").hidden = false;
  for (let pause = 1000; ; pause = Math.min(1.5 * pause, 10000)) {
    await new Promise((done) => setTimeout(done, pause));
    // A redirect is the way to the password page, so the server is back. A proxy answers for it with an error.
    const back = (answer) => answer.ok || answer.type === "opaqueredirect";
    if (await fetch("assets/page.css", { cache: "no-store", redirect: "manual" }).then(back, () => false)) break;
  }
  location.reload();
}

// Uploads are told apart by name alone, so a second file of one name gets a number, which the server takes off.
function numberRepeatedNames({ addFilter }) {
  const given = new WeakMap();
  addFilter("LOAD_FILE", async (file, { query }) => {
    const taken = new Set(query("GET_ITEMS").map((item) => given.get(item.source)));
    let name = file.name;
    for (let number = 2; taken.has(name); number++) name = `${file.name}\u2009(${number})`;
    given.set(file, name);
    return new File([file], name, { type: file.type });
  });
  return { options: {} };
}

// The sidebar folds by itself in a narrow window, until the user says otherwise.
function startFolding() {
  const button = document.getElementById("fold"), narrow = matchMedia(`(max-width: ${FOLDED_BELOW}px)`);
  const fold = (folded) => {
    document.documentElement.dataset.sidebar = folded ? "folded" : "open";
    button.ariaExpanded = String(!folded);
  };
  button.addEventListener("click", () => fold(button.ariaExpanded === "true"));
  narrow.addEventListener("change", () => fold(narrow.matches));
  fold(narrow.matches);
  const inSight = () => document.querySelector(".station-open #station") ?? document.querySelector("main");
  document.getElementById("skip").addEventListener("click", () => inSight().focus());
}

export function render({ model, view }) {
  const bar = Object.assign(document.createElement("div"), { className: "actions" });
  const busy = Object.assign(document.createElement("span"), { className: "busy" });
  const send = (action, more) => model.send_msg({ action, ...more });
  const [travelling, followHistory] = undoButtons(send);
  ignoreRepeatedPresses();
  flushTypingFirst(); // before the keys are followed, so that the last letters are part of their run
  followKeys(send);
  warnOfCuts((text) => tell({ text, good: false }));
  bar.append(busy, ...travelling, ...BUTTONS.map(([action, textContent, help]) => {
    const button = Object.assign(document.createElement("button"), { textContent });
    button.dataset.help = help;
    if (action === "theme") button.ariaLabel = help;
    button.addEventListener("click", () => action === "present" ? beginTalk(send) : send(action));
    return button;
  }));
  document.querySelector("#script [value=script]").addEventListener("click", () => send("script"));
  const followTalk = startTurning(model, send);
  startExplaining();
  keepNamingControls();
  startFolding();

  let stepping = false;
  // Back undoes the opening or closing of a station, and passes over a run of steps with the arrow keys.
  const setAddress = (query) => {
    const moved = openIn(query) !== openIn(location.search) && new URLSearchParams(location.search).has("tab");
    history[moved && !(stepping && openIn(query)) ? "pushState" : "replaceState"](null, "", `?${query}`);
  };
  const mirror = () => {
    const { query, theme, folded, opened, busy: doing, trouble } = model.mirrored;
    // Until the server has named this tab, the address must keep the name that leads back to its work.
    if (new URLSearchParams(query).has("tab") && location.search !== `?${query}`) setAddress(query);
    document.documentElement.classList.toggle("station-open", opened);
    document.documentElement.dataset.theme = theme;
    document.getElementById("in-brief").textContent = folded;
    followTalk();
    followHistory(model.mirrored);
    window.dispatchEvent(new Event("drawn"));
    busy.textContent = doing;
    const unkept = document.getElementById("unkept");
    unkept.textContent = `${trouble} This tab's work is not being kept, so press Save.`;
    unkept.hidden = !trouble;
    document.getElementById("kept").hidden = Boolean(trouble);
  };
  model.on("mirrored", mirror);
  model.on("msg:custom", (message) => {
    if (message.script) showScript(message.script);
    else if (message.text) tell(message);
    else save(message.name, message.content);
  });
  document.addEventListener("keydown", (event) => {
    const elsewhere = event.composedPath()[0].matches?.(TYPING) || document.querySelector("dialog[open]") || event.composedPath().some((part) => part.popover);
    if (!model.mirrored.opened || elsewhere || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") send("close");
    if (!event.key.startsWith("Arrow")) return;
    event.preventDefault();
    stepping = true;
    send("step", { by: STEPS[event.key] });
  });
  document.addEventListener("click", (event) => {
    stepping = false;
    const navigating = event.composedPath().some((part) => part.classList?.contains("navigation"));
    if (navigating && model.mirrored.opened) send("close"); // the page beneath may be the one that was asked for
  });
  window.addEventListener("popstate", () => {
    const [visited, now] = [location.search, model.mirrored.query].map((query) => new URLSearchParams(query));
    if (["page", "open"].every((part) => visited.get(part) === now.get(part))) mirror();
    else send("visit", { query: visited.toString() });
  });
  document.addEventListener("click", (event) => { // Bokeh's tick boxes ignore a click on their words
    const [target] = event.composedPath();
    if (target.matches?.("input[type=checkbox] + .bk-label")) target.previousElementSibling.click();
  });
  view.model.document.on_event("connection_lost", reloadWhenBack);
  globalThis.FilePond?.registerPlugin(numberRepeatedNames);
  mirror();
  send("hello", { visitor: visitor() });
  return bar;
}
