// A searchable table of stations with a tick box each.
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
  const filter = () => {
    const wanted = search.value.trim().toLowerCase();
    for (const row of rows) row.label.hidden = !row.label.textContent.toLowerCase().includes(wanted);
    all.textContent = wanted ? "These" : "All";
  };
  const fill = () => {
    rows = model.stations.map(([code, ...cells]) => {
      const label = document.createElement("label");
      const box = Object.assign(document.createElement("input"), { type: "checkbox" });
      const spans = [code, ...cells].map((text) =>
        Object.assign(document.createElement("span"), { textContent: text, title: text }));
      label.append(box, ...spans);
      return { code, label, box };
    });
    list.replaceChildren(...rows.map((row) => row.label));
    tick();
    filter();
  };

  list.addEventListener("change", () => send(rows.filter((row) => row.box.checked)));
  all.addEventListener("click", () => send(rows.filter((row) => !row.label.hidden)));
  none.addEventListener("click", () => send([]));
  search.addEventListener("input", filter);
  model.on("stations", fill);
  model.on("chosen", tick);
  fill();
  return root;
}
