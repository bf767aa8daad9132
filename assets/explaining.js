// Explains a control or a figure on hover or focus, and gives Bokeh's controls the names that they lack.

const CONTROL = "button, input, select, textarea, label, summary, .bk-label, .noUi-handle, .bk-slider-title";
const HOVER_MS = 550;

function labelOf(element, view) {
  if (element.matches(".bk-btn")) return element.textContent.trim();
  const { model } = view, label = model.title || model.label || "";
  return view.el.classList.contains("month") ? "Month" : typeof label === "string" ? label : "";
}

function explanationOf(path) {
  const marked = path.find((part) => part.dataset?.help);
  if (marked) return [marked, marked.dataset.help];
  const control = path.find((part) => part.matches?.(CONTROL));
  const host = control?.getRootNode().host, view = host && Bokeh.index.query_one((each) => each.el === host);
  const texts = view?.model.tags ?? []; // one for the widget, or one for each of its buttons
  return [control, texts.length > 1 ? texts[[...control.parentElement.children].indexOf(control)] : texts[0]];
}

function startExplaining() {
  const tip = document.getElementById("help");
  let timer;
  const hide = () => {
    clearTimeout(timer);
    tip.togglePopover(false);
  };
  const show = (path) => {
    const [element, text] = explanationOf(path);
    if (!text || !element.isConnected) return;
    tip.textContent = element.ariaDescription = text;
    tip.togglePopover(true);
    const box = element.getBoundingClientRect(), { offsetWidth, offsetHeight } = tip;
    const below = box.bottom + offsetHeight + 12 < innerHeight;
    tip.style.left = `${Math.max(Math.min(box.left, innerWidth - offsetWidth - 8), 8)}px`;
    tip.style.top = `${below ? box.bottom + 6 : box.top - offsetHeight - 6}px`;
  };
  // Events between two parts of one shadow tree never reach the document, so the pointer and the keys are followed.
  let under = null;
  document.addEventListener("pointermove", (event) => {
    const path = event.composedPath();
    if (path[0] === under) return;
    under = path[0];
    hide();
    if (!event.buttons) timer = setTimeout(() => show(path), HOVER_MS);
  });
  document.addEventListener("keyup", (event) => event.key === "Tab" && show(event.composedPath()));
  for (const type of ["pointerdown", "keydown", "wheel"]) document.addEventListener(type, hide, { capture: true, passive: true });
}

function nameControls() {
  for (const view of Bokeh.index.query((each) => each.shadow_el && !each.model.esm)) {
    for (const element of view.shadow_el.querySelectorAll("input[type=checkbox], .noUi-handle, select, .bk-spin-btn")) {
      const label = labelOf(element, view);
      if (element.matches(".bk-spin-btn")) Object.assign(element, { ariaHidden: "true", tabIndex: -1 });
      else if (!element.matches("select")) element.ariaLabel = label;
      else if (!label) element.ariaLabel = "Choose one";
    }
  }
}

function keepNamingControls() {
  let timer;
  window.addEventListener("drawn", () => {
    clearTimeout(timer);
    timer = setTimeout(nameControls, 200);
  });
}
