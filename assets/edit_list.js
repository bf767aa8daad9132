// The masks and breaks in force, each with its reason and a way to remove it. It is sent after typing.js.
const REASON_PAUSE_MS = 1500; // longer than usual, since a new reason makes new records, and every card follows those

export function render({ model }) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const root = make("div", { className: "edit-list" });
  const [title, rows, notes] = [make("h2", { className: "title" }), make("div", { className: "rows" }), make("p", { className: "caption" })];
  root.append(title, rows, notes);

  const row = ({ key, what }) => {
    const send = (action, more) => model.send_msg({ action, key, ...more });
    const name = make("button", { className: "what", textContent: what, title: "Open this station" });
    const why = make("input", { placeholder: "Add a reason", ariaLabel: `Reason for: ${what}` });
    const remove = make("button", { textContent: "Remove", ariaLabel: `Remove: ${what}` });
    name.addEventListener("click", () => send("open"));
    remove.addEventListener("click", () => send("remove"));
    const line = make("div");
    line.append(name, why, remove);
    return Object.assign(line, { what, showReason: sendAsTyped(why, (typed) => send("reason", typed), { pause: REASON_PAUSE_MS }) });
  };
  const update = () => {
    const { shown } = model;
    title.textContent = shown.title;
    notes.textContent = shown.notes;
    // A row stays while only reasons change, so that a click or the typing that follows is not lost.
    const same = rows.children.length === shown.edits.length && shown.edits.every((edit, i) => edit.what === rows.children[i].what);
    if (!same) rows.replaceChildren(...shown.edits.map(row));
    shown.edits.forEach((edit, i) => rows.children[i].showReason(edit.key, edit.reason, shown.answered));
  };
  model.on("shown", update);
  update();
  return root;
}
