// A titled box that shows a plot, some HTML, or the reason why there is neither.
export function render({ model, el }) {
  const part = (name, tag = "div") => Object.assign(document.createElement(tag), { className: name });
  el.classList.add("card-frame");
  const card = part("card");
  const [title, plot, text, reason, caption] = [
    part("title", "h2"), part("plot"), part("text"), part("reason", "p"), part("caption", "p"),
  ];
  card.append(title, plot, text, reason, caption);
  plot.append(model.get_child("plot"));

  let html = "";
  const update = () => {
    const shown = model.shown;
    card.dataset.kind = shown.kind;
    card.classList.toggle("stale", shown.stale);
    title.textContent = title.title = shown.title;
    reason.textContent = shown.reason;
    caption.textContent = shown.caption;
    if (shown.html !== html) text.innerHTML = html = shown.html; // escaped by the server
  };
  model.on("shown", update);
  update();
  return card;
}
