// A titled box that shows a plot, some HTML, or the reason why there is neither.

const NEARLY_IN_VIEW = "120px";
const part = (className, tag = "div") => Object.assign(document.createElement(tag), { className });

function tools(model, card) {
  const row = part("card-tools");
  row.innerHTML = `
    <button class="about" aria-label="About this figure">?</button>
    <button class="add" aria-label="Add as a slide" data-help="Adds it to the talk, as it is set up now.">+</button>
    <button class="enlarge" aria-label="Enlarge" data-help="Fills the page with it, or puts it back.">⤢</button>
    <details class="downloads">
      <summary aria-label="Download" data-help="Downloads it, or its numbers.">↓</summary>
      <div>
        <select aria-label="Width" class="for-chart"><option>two columns</option><option>one column</option></select>
        <button class="for-chart" value="svg">SVG</button><button class="for-chart" value="pdf">PDF</button>
        <button class="for-chart" value="png">PNG</button><button value="csv">CSV</button>
        <button class="for-table" value="tex">LaTeX</button>
      </div>
    </details>`;
  const [about, add, enlarge, menu] = row.children;
  Object.assign(about, { hidden: !model.about }).dataset.help = model.about;
  Object.assign(add, { hidden: !model.on_slides }).addEventListener("click", () => model.send_msg({ slide: true }));
  enlarge.addEventListener("click", () => toggleSize(card));
  for (const button of menu.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      model.send_msg({ kind: button.value, width: menu.querySelector("select").value });
      menu.open = false;
    });
  }
  return row;
}

// As a popover it lies above the whole page, and Esc puts it back.
function toggleSize(card) {
  if (card.popover) return card.hidePopover();
  card.parentElement.style.minHeight = `${card.offsetHeight}px`; // so that the page beneath keeps its place
  card.popover = "auto";
  card.showPopover();
  card.querySelector(".enlarge").focus({ focusVisible: false });
  card.onbeforetoggle = () => queueMicrotask(() => {
    card.popover = card.onbeforetoggle = null;
    card.parentElement.style.minHeight = "";
  });
}

// Slow cards are worked out only while they are in sight.
function reportSight(model, card) {
  card.classList.add("out-of-view");
  const watch = (entries) => {
    const seen = entries.at(-1).isIntersecting;
    card.classList.toggle("out-of-view", !seen);
    if (seen || card.reported) model.send_msg({ seen });
    card.reported = true;
  };
  const sight = new IntersectionObserver(watch, { scrollMargin: NEARLY_IN_VIEW });
  sight.observe(card);
  model.on("remove", () => sight.disconnect());
}

function takeTurns(model, view) {
  const follow = () => {
    const away = document.documentElement.dataset.slide !== String(model.slide);
    Object.assign(view.el.style, { opacity: away ? 0 : 1, zIndex: away ? 0 : 1 });
    view.el.inert = away;
  };
  window.addEventListener("turned", follow);
  model.on("remove", () => window.removeEventListener("turned", follow));
  follow();
}

// A title must keep to one line, and a caveat must not be cut, so both shrink until they fit.
function shrinkToFit(element) {
  element.style.removeProperty("--fit");
  const spills = () => element.scrollWidth > element.clientWidth + 1 || element.scrollHeight > element.clientHeight + 1;
  for (let fit = 0.95; fit > 0.4 && element.clientWidth && spills(); fit -= 0.05) element.style.setProperty("--fit", fit);
}

const presenting = () => document.documentElement.classList.contains("presenting"); // then the arrows turn slides
const ARROWS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

// A stop for the Tab key at each of a variogram's handles. The arrows then move it, and Shift moves it further.
function showHandles(row, handles, document) {
  const free = handles?.free ?? [];
  const tell = (event) => document.get_model_by_id(handles.figure).js_event_callbacks.pan[0].execute(event);
  if (handles && row.dataset.figure !== handles.figure) { // after a drag, the arrows go on with that handle
    row.dataset.figure = handles.figure;
    window.addEventListener(`released ${handles.figure}`, ({ detail }) => {
      if (!row.byKeys && !presenting()) row.querySelector(`[data-handle="${detail}"]`)?.focus({ preventScroll: true, focusVisible: false });
    });
  }
  while (row.children.length > free.length) row.lastChild.remove();
  free.forEach(([handle, words, amount], i) => {
    const stop = row.children[i] ?? row.appendChild(window.document.createElement("span"));
    Object.assign(stop, { textContent: `◆ ${words}`, tabIndex: 0, role: "slider", ariaLabel: words, ariaValueNow: amount,
      ariaValueMin: 0, ariaValueMax: 100 * amount });
    stop.dataset.handle = handle;
    stop.onkeydown = (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      event.stopPropagation();
      tell({ event_name: "arrow", handle, steps: ARROWS[event.key] * (event.shiftKey ? 5 : 1) });
      stop.held = true;
    };
    stop.onkeyup = stop.onblur = () => {
      row.byKeys = true;
      if (stop.held) tell({ event_name: "panend" });
      stop.held = row.byKeys = false;
    };
  });
}

export function render({ model, el, view }) {
  el.classList.add("card-frame");
  const card = part("card");
  const [title, plot, text, reason, caption] = [
    part("title", "h2"), part("plot"), part("text"), part("reason", "p"), part("caption", "p"),
  ];
  const [progress, bar, toggle] = [part("progress"), part("bar", "progress"), part("toggle", "button")];
  progress.append(bar, toggle);
  toggle.addEventListener("click", () => model.send_msg({ job: model.shown.progress.name }));
  text.addEventListener("click", ({ target }) => {
    const { key, all } = (target.closest("[data-key]") ?? target).dataset, station = target.closest("[data-station]")?.dataset.station;
    if (key !== undefined || all !== undefined) model.send_msg({ keys: key === undefined ? null : [key] });
    else if (station !== undefined) model.send_msg({ station });
  });
  text.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("tr")) event.target.click();
  });
  title.addEventListener("click", () => card.matches(".framed") || toggleSize(card));
  const [foot, notes] = [part("foot", "p"), part("speaker", "p")];
  const fit = () => [title, foot].forEach(shrinkToFit);
  const resized = new ResizeObserver(fit);
  if (model.lazy) reportSight(model, card);
  if (model.slide !== null) takeTurns(model, view);
  const handles = part("handles");
  const prompt = part("prompt", "p");
  const arm = () => card.classList.toggle("armed", Boolean(prompt.textContent = model.prompt));
  model.on("prompt", arm);
  arm();
  card.append(prompt, title, tools(model, card), plot, text, reason, caption, foot, notes, handles, progress);
  plot.append(model.get_child("plot"));

  let html = "";
  const update = () => {
    const shown = model.shown;
    card.dataset.kind = shown.kind;
    card.classList.toggle("stale", shown.stale);
    title.textContent = shown.title;
    title.dataset.help = model.about && `${shown.title}. ${model.about}`;
    Object.assign(plot, { role: "group", ariaLabel: shown.title });
    text.tabIndex = shown.kind === "table" ? 0 : -1; // so that the keys can scroll it
    if (card.classList.toggle("framed", shown.foot !== undefined)) {
      foot.innerHTML = shown.foot; // escaped by the server
      notes.textContent = shown.notes;
      resized.observe(card);
      fit();
    }
    window.dispatchEvent(new Event("drawn"));
    reason.textContent = shown.reason;
    caption.textContent = shown.caption;
    showHandles(handles, shown.handles, view.model.document);
    progress.hidden = !shown.progress;
    card.classList.toggle("running", Boolean(shown.progress?.running));
    if (shown.progress) {
      Object.assign(bar, { ariaLabel: "Progress", max: shown.progress.total, value: shown.progress.done });
      toggle.textContent = shown.progress.running ? "Cancel" : shown.progress.done ? "Resume" : "Run";
    }
    if (shown.html === html) return;
    const focused = text.querySelector("tr:focus")?.rowIndex;
    text.innerHTML = html = shown.html; // escaped by the server
    text.querySelector("table")?.rows[focused]?.focus();
  };
  model.on("shown", update);
  update();
  return card;
}
