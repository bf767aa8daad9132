// Drags a variogram's handles. The browser redraws by itself, and the server hears only of the release.
const GRAB_PIXELS = 26;

function correlation(shape, scaled) {
  const { x, y } = shape.data; // tabulated by the server, so that no formula is written twice
  let low = 0, high = x.length - 1;
  if (scaled >= x[high]) return y[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x[middle] <= scaled) low = middle; else high = middle;
  }
  return y[low] + (y[high] - y[low]) * (scaled - x[low]) / (x[high] - x[low]);
}

function nearestHandle(figure, handles, event) {
  const perUnit = (pixels, range) => pixels / (range.end - range.start);
  const across = perUnit(figure.inner_width, figure.x_range), up = perUnit(figure.inner_height, figure.y_range);
  const { x, y, locked } = handles.data;
  const away = Array.from(x, (_, i) => locked[i] ? Infinity : Math.hypot((x[i] - event.x) * across, (y[i] - event.y) * up));
  const index = away.indexOf(Math.min(...away));
  return away[index] <= GRAB_PIXELS ? index : null;
}

function begin({ figure, handles }, event) {
  const index = nearestHandle(figure, handles, event);
  if (index === null) return null;
  const { x, y, name } = handles.data;
  const flat = name.length === 1;
  const sill = y[name.indexOf("sill")];
  const values = flat ? { nugget: sill, sill, range: 1 } : { nugget: y[0], sill, range: x[2] };
  return { handle: name[index], flat, values, offset: { x: x[index] - event.x, y: y[index] - event.y } };
}

function follow(drag, figure, event) {
  const { values, handle, flat, offset } = drag;
  const height = Math.max(event.y + offset.y, 0);
  if (handle === "range") values.range = Math.max(event.x + offset.x, 0.002 * figure.x_range.end);
  else if (handle === "nugget") values.nugget = Math.min(height, values.sill);
  else if (flat) values.nugget = values.sill = height;
  else values.sill = Math.max(height, values.nugget);
}

function redraw({ nugget, sill, range }, sources) {
  const { shape, model, handles, names, bins, misfit } = sources;
  const gamma = (distance) => nugget + (sill - nugget) * (1 - correlation(shape, distance / range));
  model.data = { ...model.data, y: Array.from(model.data.x, gamma) };
  sources.sill.data = { y: [sill] };

  const old = handles.data;
  const x = Array.from(old.x, (at, i) => old.name[i] === "range" ? range : at);
  const y = old.name.map((name) => ({ nugget, sill, range: gamma(range) })[name]);
  const shifted = (side, now) => now.map((at, i) => at + names.data[side][i] - old[side][i]);
  names.data = { ...names.data, x: shifted("x", x), y: shifted("y", y) };
  handles.data = { ...old, x, y };

  let squared = 0;
  bins.data.x.forEach((lag, i) => { squared += bins.data.weight[i] * (bins.data.y[i] - gamma(lag)) ** 2; });
  misfit.data = { ...misfit.data, text: [`Misfit ${Math.sqrt(squared).toPrecision(3)} ${misfit.data.unit[0]}`] };
}

// Bokeh runs this file as a function's body, with `parts` and the event `cb_obj`. As a module it would load during
// the first drag, whose events could then run out of order.
const { figure, released } = parts;
if (cb_obj.event_name === "panstart") figure.dragging = begin(parts, cb_obj);
const drag = figure.dragging;
if (!drag) return;
const before = drag.values[drag.handle];
if (Number.isFinite(cb_obj.x) && Number.isFinite(cb_obj.y)) follow(drag, figure, cb_obj);
if (drag.values[drag.handle] !== before) redraw(drag.values, parts);
if (cb_obj.event_name === "panend") {
  released.data = { handle: [drag.handle], value: [drag.values[drag.handle]], at: [Date.now()] };
  figure.dragging = null;
}
