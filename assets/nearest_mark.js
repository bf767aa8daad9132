// Tells the server which mark of `renderers` is nearest to the click `cb_obj`, if any is near enough.
const REACH_PIXELS = 8;
const { frame } = Bokeh.index.get_one(figure), { sx, sy } = cb_obj;
if (!frame.bbox.contains(sx, sy)) return;
const across = (x) => frame.x_scale.compute(x) - sx, up = (y) => frame.y_scale.compute(y) - sy;

function toCurve(xs, ys) {
  let least = Infinity;
  for (let i = 0; i < xs.length; i++) {
    const next = Number.isFinite(ys[i + 1]) ? i + 1 : i;
    const x = across(xs[i]), y = up(ys[i]), dx = across(xs[next]) - x, dy = up(ys[next]) - y;
    const along = Math.min(Math.max(-(x * dx + y * dy) / (dx * dx + dy * dy || 1), 0), 1);
    const distance = Math.hypot(x + along * dx, y + along * dy);
    if (distance < least) least = distance;
  }
  return least;
}

const outside = (one, other) => one * other <= 0 ? 0 : Math.min(Math.abs(one), Math.abs(other));

function toMark(data, row) {
  if (data.xs) return toCurve(data.xs[row], data.ys[row]);
  if (data.x) return Math.hypot(across(data.x[row]), up(data.y[row]));
  return Math.hypot(outside(across(data.left[row]), across(data.right[row])), outside(up(data.bottom[row]), up(data.top[row])));
}

let best = { distance: REACH_PIXELS };
for (const { data_source: source } of renderers.filter((renderer) => renderer.visible)) {
  for (let row = 0; row < source.get_length(); row++) {
    const distance = toMark(source.data, row);
    if (distance <= best.distance) best = { distance, layer: source.name, row };
  }
}
if (best.layer) clicked.data = { layer: [best.layer], row: [best.row], at: [Date.now()] };
