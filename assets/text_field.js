// One labelled line of text. It is sent after typing.js.
export function render({ model }) {
  const root = Object.assign(document.createElement("label"), { className: "text-field" });
  const field = document.createElement("input");
  root.append(model.caption, field);
  root.dataset.help = model.about;
  if (model.longest) field.maxLength = model.longest;
  const show = sendAsTyped(field, (typed) => model.send_msg({ ...typed, subject: model.shown.subject }), { passing: model.passing });
  const update = () => {
    const { subject, text, placeholder, disabled, answered } = model.shown;
    Object.assign(field, { placeholder, disabled });
    show(`${model.caption}: ${subject}`, text, answered);
  };
  model.on("shown", update);
  update();
  return root;
}
