// A titled box that shows a plot, some HTML, or the reason why there is neither.
function downloads(model, part) {
  const menu = part("downloads", "details");
  menu.innerHTML = `
    <summary title="Download" aria-label="Download">↓</summary>
    <div>
      <select aria-label="Width" class="for-chart"><option>two columns</option><option>one column</option></select>
      <button class="for-chart" value="svg">SVG</button><button class="for-chart" value="pdf">PDF</button>
      <button class="for-chart" value="png">PNG</button><button value="csv">CSV</button>
      <button class="for-table" value="tex">LaTeX</button>
    </div>`;
  for (const button of menu.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      model.send_msg({ kind: button.value, width: menu.querySelector("select").value });
      menu.open = false;
    });
  }
  return menu;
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
  const part = (name, tag = "div") => Object.assign(document.createElement(tag), { className: name });
  el.classList.add("card-frame");
  const card = part("card");
  const [title, plot, text, reason, caption] = [
    part("title", "h2"), part("plot"), part("text"), part("reason", "p"), part("caption", "p"),
  ];
  const [work, bar, toggle] = [part("work"), part("bar", "progress"), part("toggle", "button")];
  work.append(bar, toggle);
  toggle.addEventListener("click", () => model.send_msg({ job: model.shown.work.name }));
  text.addEventListener("click", ({ target }) => {
    const { key, all } = (target.closest("[data-key]") ?? target).dataset, station = target.closest("[data-station]")?.dataset.station;
    if (key !== undefined || all !== undefined) model.send_msg({ keys: key === undefined ? null : [key] });
    else if (station !== undefined) model.send_msg({ station });
  });
  text.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("tr")) event.target.click();
  });
  const handles = part("handles");
  const prompt = part("prompt", "p");
  const arm = () => card.classList.toggle("armed", Boolean(prompt.textContent = model.prompt));
  model.on("prompt", arm);
  arm();
  card.append(downloads(model, part), prompt, title, plot, text, reason, caption, handles, work);
  plot.append(model.get_child("plot"));

  let html = "";
  const update = () => {
    const shown = model.shown;
    card.dataset.kind = shown.kind;
    card.classList.toggle("stale", shown.stale);
    title.textContent = title.title = shown.title;
    reason.textContent = shown.reason;
    caption.textContent = shown.caption;
    showHandles(handles, shown.handles, view.model.document);
    work.hidden = !shown.work;
    card.classList.toggle("running", Boolean(shown.work?.running));
    if (shown.work) {
      Object.assign(bar, { max: shown.work.total, value: shown.work.done });
      toggle.textContent = shown.work.running ? "Cancel" : shown.work.done ? "Resume" : "Run";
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
