// A searchable table of stations. A tick box selects, and the rest of a row opens the station.
export function render({ model }) {
  const root = document.createElement("div");
  root.className = "station-picker";
  root.innerHTML = `
    <div class="tools">
      <input type="search" placeholder="Search stations" aria-label="Search stations">
      <button data-action="all">All</button><button data-action="none">None</button>
    </div>
    <div class="rows"></div>`;
  const [search, all, none, list] = root.querySelectorAll("input, button, .rows");
  let rows = [];

  const send = (chosen) => model.send_msg({ stations: chosen.map((row) => row.code) });
  const tick = () => {
    const chosen = new Set(model.chosen);
    for (const row of rows) row.box.checked = chosen.has(row.code);
  };
  const mark = () => {
    for (const { code, line } of rows) {
      line.classList.toggle("opened", code === model.opened);
      line.classList.toggle("edited", model.edited.includes(code));
    }
  };
  const filter = () => {
    const wanted = search.value.trim().toLowerCase();
    for (const row of rows) row.line.hidden = !row.line.textContent.toLowerCase().includes(wanted);
    all.textContent = wanted ? "These" : "All";
  };
  const fill = () => {
    rows = model.stations.map(([code, ...cells]) => {
      const line = Object.assign(document.createElement("div"), { className: "row" });
      const box = Object.assign(document.createElement("input"), { type: "checkbox", ariaLabel: `Select ${code}` });
      const opener = document.createElement("button");
      opener.addEventListener("click", () => model.send_msg({ open: code }));
      const spans = [code, ...cells].map((text) =>
        Object.assign(document.createElement("span"), { textContent: text, title: text }));
      opener.append(...spans);
      line.append(box, opener);
      return { code, line, box };
    });
    list.replaceChildren(...rows.map((row) => row.line));
    tick();
    mark();
    filter();
  };

  list.addEventListener("change", () => send(rows.filter((row) => row.box.checked)));
  all.addEventListener("click", () => send(rows.filter((row) => !row.line.hidden)));
  none.addEventListener("click", () => send([]));
  search.addEventListener("input", filter);
  model.on("stations", fill);
  model.on("chosen", tick);
  model.on("edited", mark);
  model.on("opened", () => {
    mark();
    list.querySelector(".opened")?.scrollIntoView({ block: "nearest" });
  });
  fill();
  return root;
}
