// A titled box that shows a plot, some HTML, or the reason why there is neither.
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
  card.append(title, plot, text, reason, caption, work);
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
