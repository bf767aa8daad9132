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

export function render({ model, el }) {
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
    const { key, all } = target.dataset, station = target.closest("[data-station]")?.dataset.station;
    if (key !== undefined || all !== undefined) model.send_msg({ keys: key === undefined ? null : [key] });
    else if (station !== undefined) model.send_msg({ station });
  });
  const prompt = part("prompt", "p");
  const arm = () => card.classList.toggle("armed", Boolean(prompt.textContent = model.prompt));
  model.on("prompt", arm);
  arm();
  card.append(downloads(model, part), prompt, title, plot, text, reason, caption, work);
  plot.append(model.get_child("plot"));

  let html = "";
  const update = () => {
    const shown = model.shown;
    card.dataset.kind = shown.kind;
    card.classList.toggle("stale", shown.stale);
    title.textContent = title.title = shown.title;
    reason.textContent = shown.reason;
    caption.textContent = shown.caption;
    work.hidden = !shown.work;
    card.classList.toggle("running", Boolean(shown.work?.running));
    if (shown.work) {
      Object.assign(bar, { max: shown.work.total, value: shown.work.done });
      toggle.textContent = shown.work.running ? "Cancel" : shown.work.done ? "Resume" : "Run";
    }
    if (shown.html !== html) text.innerHTML = html = shown.html; // escaped by the server
  };
  model.on("shown", update);
  update();
  return card;
}
