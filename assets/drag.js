// Drags a variogram's handles. The browser redraws the curve by itself. The server is asked for the results one
// position at a time, and always hears of the last.

const GRAB_PIXELS = 26;
const KEY_STEP = 0.01; // of the frame
const RANGES = ["range", "north"];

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

function gamma({ nugget, sill }, scaled, shape) {
  return nugget + (sill - nugget) * (1 - correlation(shape, scaled));
}

// A sill or a range that lies off the frame has a stand-in on the curve, which moves it in proportion.
function begin({ handles }, index, event) {
  const { x, y, name, amount } = handles.data;
  const values = { range: 1, ...Object.fromEntries(name.map((each, i) => [each, amount[i]])) };
  values.nugget ??= values.sill;
  return {
    handle: name[index],
    values,
    flat: name.length === 1,
    sillOnCurve: y[name.indexOf("sill")] !== values.sill,
    shares: Array.from(x, (at, i) => at / amount[i]),
    index,
    offset: { x: x[index] - event.x, y: y[index] - event.y },
  };
}

function follow(drag, { figure, handles, shape }, event) {
  const { values, handle, offset, index } = drag;
  const within = (value, least, { end }) => Math.min(Math.max(value, least * end), 0.98 * end);
  const height = within(event.y + offset.y, 0, figure.y_range);
  if (RANGES.includes(handle)) {
    const least = Math.min(0.002, handles.data.x[index] / figure.x_range.end);
    values[handle] = within(event.x + offset.x, least, figure.x_range) / drag.shares[index];
  } else if (handle === "nugget") values.nugget = Math.min(height, values.sill);
  else if (drag.flat) values.nugget = values.sill = height;
  else {
    const rise = drag.sillOnCurve ? 1 - correlation(shape, handles.data.x[index] / values.range) : 1;
    values.sill = values.nugget + Math.max(height - values.nugget, 0) / rise;
  }
}

function redraw(drag, sources) {
  const { figure, shape, handles, names, fitted, misfit } = sources, { values } = drag;
  for (const [line, range] of [[sources.model, values.range], [sources["north model"], values.north]]) {
    if (line) line.data = { ...line.data, y: Array.from(line.data.x, (far) => gamma(values, far / range, shape)) };
  }
  sources.sill.data = { y: [values.sill] };

  const old = handles.data;
  const x = old.name.map((name, i) => RANGES.includes(name) ? values[name] * drag.shares[i] : old.x[i]);
  const y = old.name.map((name, i) => {
    if (name === "nugget" || (name === "sill" && !drag.sillOnCurve)) return values[name];
    return Math.min(gamma(values, x[i] / values[name === "north" ? name : "range"], shape), 0.98 * figure.y_range.end);
  });
  const shifted = (side, now) => now.map((at, i) => at + names.data[side][i] - old[side][i]);
  names.data = { ...names.data, x: shifted("x", x), y: shifted("y", y) };
  handles.data = { ...old, x, y, amount: old.name.map((name) => values[name]) };

  const stretch = (values.range / (values.north ?? values.range)) ** 2 - 1, bins = fitted.data;
  let squared = 0;
  bins.x.forEach((lag, i) => {
    const scaled = Math.sqrt(lag ** 2 + stretch * bins.northing[i] ** 2) / values.range;
    squared += bins.weight[i] * (bins.y[i] - gamma(values, scaled, shape)) ** 2;
  });
  misfit.data = { ...misfit.data, text: [`Misfit ${Math.sqrt(squared).toPrecision(3)} ${misfit.data.unit[0]}`] };
}

function ask(drag, asked, released) {
  drag.asked = drag.values[drag.handle];
  drag.waitingFor = performance.timeOrigin + performance.now();
  asked.data = { message: [[drag.waitingFor, drag.handle, drag.asked, released]] };
}

// An arrow key is a short drag, which ends when the key comes up.
function asPointer({ figure, handles }, { handle, steps }) {
  const index = handles.data.name.indexOf(handle);
  const at = { x: handles.data.x[index], y: handles.data.y[index] };
  if (figure.dragging?.handle !== handle) figure.dragging = begin(parts, index, at);
  return { x: at.x + steps * KEY_STEP * figure.x_range.end, y: at.y + steps * KEY_STEP * figure.y_range.end };
}

// Bokeh runs this file as a function's body, with `parts` and `cb_obj`, which is an event or the server's answer.
// As a module it would load during the first drag, whose events could then run out of order.
const { figure, handles, asked, answered } = parts;
if (cb_obj.event_name === "panstart") {
  const index = nearestHandle(figure, handles, cb_obj);
  figure.dragging = index === null ? null : begin(parts, index, cb_obj);
}
const pointer = cb_obj.event_name === "arrow" ? asPointer(parts, cb_obj) : cb_obj;
const drag = figure.dragging;
if (!drag) return;
const before = drag.values[drag.handle];
drag.asked ??= before;
if (Number.isFinite(pointer.x) && Number.isFinite(pointer.y)) follow(drag, parts, pointer);
if (drag.values[drag.handle] !== before) redraw(drag, parts);
if (cb_obj === answered && answered.data.number[0] === drag.waitingFor) drag.waitingFor = null;
if (cb_obj.event_name === "panend") {
  ask(drag, asked, true);
  figure.dragging = null;
  window.dispatchEvent(new CustomEvent(`released ${figure.id}`, { detail: drag.handle }));
} else if (!drag.waitingFor && drag.asked !== drag.values[drag.handle]) ask(drag, asked, false);
