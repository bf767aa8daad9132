// The talk's slides, each with its title, its notes, and buttons to move or remove it. It is sent after typing.js.

export function render({ model }) {
  const root = Object.assign(document.createElement("ol"), { className: "slides" });

  const row = (number) => {
    const item = document.createElement("li");
    item.innerHTML = `
      <b>${number + 1}</b>
      <input aria-label="Title of slide ${number + 1}" maxlength="${model.longest_title}">
      <span>
        <button value="up" aria-label="Move slide ${number + 1} up">↑</button>
        <button value="down" aria-label="Move slide ${number + 1} down">↓</button>
        <button value="remove" aria-label="Remove slide ${number + 1}">✕</button>
      </span>
      <button value="open" class="source" data-help="Opens the page, and sets it up as this slide is."></button>
      <textarea aria-label="Notes for slide ${number + 1}" rows="2" placeholder="Notes: press N in the talk"></textarea>`;
    const [title, notes] = item.querySelectorAll("input, textarea");
    const send = (action, more) => model.send_msg({ action, number, ...more });
    const follow = (part, field) => sendAsTyped(field, (typed) => send("reword", { part, ...typed }));
    item.addEventListener("focusin", ({ target }) => target.matches("button") || send("show"));
    item.addEventListener("click", ({ target }) => {
      const to = { up: number - 1, down: number + 1 }[target.value];
      if (!target.matches("button")) send("show");
      else if (to === undefined) send(target.value, { among: root.children.length });
      else {
        send("move", { to });
        root.children[to].querySelector(`[value=${target.value}]`).focus(); // so that the next press moves it on
      }
    });
    return Object.assign(item, { fields: { title: follow("title", title), notes: follow("notes", notes) } });
  };

  const update = () => {
    const { slides, current, answered } = model.shown;
    while (root.children.length > slides.length) root.lastChild.remove();
    slides.forEach((slide, number) => {
      const item = root.children[number] ?? root.appendChild(row(number));
      for (const [part, show] of Object.entries(item.fields)) show(`${part} ${number}: ${slide.untitled}`, slide[part], answered);
      item.querySelector("input").placeholder = slide.untitled;
      item.querySelector(".source").textContent = slide.source;
      item.querySelector("[value=up]").disabled = number === 0;
      item.querySelector("[value=down]").disabled = number === slides.length - 1;
      item.classList.toggle("current", number === current);
    });
  };
  model.on("shown", update);
  update();
  return root;
}
