// Turns the slides. They are all in the page already, so the server is only told afterwards.

const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -1e3, End: 1e3 };

async function beginTalk(send) {
  const full = await document.documentElement.requestFullscreen?.().then(() => true, () => false);
  const { width, height } = full ? screen : { width: innerWidth, height: innerHeight };
  document.activeElement?.blur();
  send("present", { height: Math.min(height, width * 9 / 16) });
}

// Gives the function that follows the server.
function startTurning(model, send) {
  const root = document.documentElement, bar = document.getElementById("turning");
  let slide = null;
  const show = (number) => {
    slide = number;
    root.classList.toggle("presenting", slide !== null);
    root.dataset.slide = slide;
    bar.querySelector("span").textContent = `${slide + 1} / ${model.mirrored.slides}`;
    window.dispatchEvent(new Event("turned"));
    if (slide === null && document.fullscreenElement) document.exitFullscreen();
  };
  const turn = (by) => {
    show(Math.max(Math.min(slide + by, model.mirrored.slides - 1), 0));
    send("move", { to: slide });
  };
  document.addEventListener("keydown", (event) => {
    if (slide === null || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") send("leave");
    else if (event.key.toLowerCase() === "n") root.classList.toggle("with-notes");
    else if (event.key in TURNS && !(event.key === " " && event.composedPath()[0].matches("button"))) {
      event.preventDefault();
      turn(TURNS[event.key]);
    }
  });
  bar.addEventListener("click", ({ target }) => {
    if (target.value) target.value === "leave" ? send("leave") : turn(Number(target.value));
  });
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || slide === null || send("leave"));
  return () => {
    if ((model.mirrored.slide === null) !== (slide === null)) show(model.mirrored.slide);
  };
}
