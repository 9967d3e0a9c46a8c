// The gears in 3D, each turning by its own law. Matrices are columns first, as WebGL takes them.
const [canvas, pause, slider, degrees, zoom, only, hint, apart, legend] =
  ["view", "pause", "angle", "degrees", "zoom", "only", "hint", "apart", "parts"].map((id) => document.getElementById(id));
const model = JSON.parse(document.getElementById("model").textContent);
const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
const TAU = 2 * Math.PI;
const [PINION, GEAR] = [0, 1];
const RADIUS = (model.apart ?? model.together).radius;

const VERTEX = `#version 300 es
uniform mat4 view, frame;
uniform vec3 centre, scale;
uniform float angle, dot_size;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
out vec3 seen, paint;
void main() {
  mat3 spin = mat3(cos(angle), sin(angle), 0, -sin(angle), cos(angle), 0, 0, 0, 1);
  vec3 world = (frame * vec4(spin * position, 1)).xyz;
  paint = normal;  // a painted vertex has its colour in place of its normal
  seen = mat3(view) * mat3(frame) * spin * normal;
  gl_Position = vec4(mat3(view) * (world - centre) * scale, 1);
  gl_PointSize = dot_size;
}`;
const FRAGMENT = `#version 300 es
precision highp float;
uniform vec3 colour;
uniform bool painted;
in vec3 seen, paint;
out vec4 pixel;
void main() {
  vec3 n = normalize(seen), key = normalize(vec3(-0.45, 0.65, 0.62));
  float light = 0.28 + 0.6 * max(dot(n, key), 0.0) + 0.27 * max(dot(n, normalize(vec3(0.7, -0.15, 0.5))), 0.0);
  float shine = 0.25 * pow(max(dot(n, normalize(key + vec3(0, 0, 1))), 0.0), 40.0);
  pixel = vec4(painted ? paint : colour * light + shine, 1);
}`;

function link() {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  return (name) => gl.getUniformLocation(program, name);
}

function unpack(text) {
  const packed = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

function vertexArray(vertices, indices) {
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  for (const [target, data] of [[gl.ARRAY_BUFFER, vertices], [gl.ELEMENT_ARRAY_BUFFER, indices]]) {
    if (!data) continue;
    gl.bindBuffer(target, gl.createBuffer());
    gl.bufferData(target, data, gl.STATIC_DRAW);
  }
  for (const place of [0, 1]) {
    gl.enableVertexAttribArray(place);
    gl.vertexAttribPointer(place, 3, gl.FLOAT, false, 24, 12 * place);
  }
  return array;
}

async function upload(part) {
  const [vertices, indices] = await Promise.all([part.vertices, part.indices].map(unpack));
  return { ...part, array: vertexArray(vertices, indices), ends: indices.byteLength / 4 - part.corners };
}

async function uploadPainted(text) {
  const vertices = await unpack(text);
  return { array: vertexArray(vertices), count: vertices.byteLength / 24 };
}

// What is left of a number after whole periods, also below zero.
const within = (number, period) => number - period * Math.floor(number / period);

// The input's angle at a time. Open sectors, and a pinion on its rack, swing to and fro.
function inputAngle(time) {
  if (!model.swing) return time;
  const [first, last] = model.swing;
  return last > first ? last - Math.abs(within(time - first, 2 * (last - first)) - (last - first)) : first;
}

// A joint's turn or slide at an angle of the input. A closed law repeats, and gains the same in each cycle.
function read(table, t) {
  const cycles = model.closed ? Math.floor(t / model.cycle) : 0;
  const place = (t / model.cycle - cycles) * (table.length - 1);
  const i = Math.min(Math.floor(place), table.length - 2);
  return table[i] + (place - i) * (table[i + 1] - table[i]) + cycles * (table.at(-1) - table[0]);
}

// A member's pose on the ground: through each of its joints in turn.
function pose(member, t) {
  const matrix = new DOMMatrix();
  for (const { frame, turn, slide, direction } of member.joints) {
    matrix.translateSelf(...direction.map((share) => share * read(slide, t)));
    matrix.multiplySelf(new DOMMatrix(frame));
    matrix.rotateSelf((read(turn, t) * 360) / TAU);
  }
  return matrix;
}

// `close` is the close view that is shown, if any, and `apart` how far a set has come apart, from 0 to 1.
const state = { time: 0, running: true, close: null, apart: 0, stale: true, only: null, hidden: new Set() };

// A list of the framing, such as its centre, as far between together and apart as the set is.
const framed = (name) =>
  model.together[name].map((value, i) => value + state.apart * ((model.apart ?? model.together)[name][i] - value));

const nextCloseUp = () => model.close_ups[model.close_ups.indexOf(state.close) + 1] ?? null;

function look(close) {
  state.close = close;
  if (close) apart.value = state.apart = 0;
  [state.azimuth, state.elevation] = close ? close.heading : framed("heading");
  state.reach = close ? Math.min(5 * close.module, model.together.radius / 2) : null;
  zoom.textContent = nextCloseUp()?.name ?? "Whole";
}

// The eye sinks as the parts come apart, from wherever it has been dragged to.
function takeApart(share) {
  if (state.close) look(null);
  const [, before] = framed("heading");
  state.apart = share;
  state.elevation = upright(state.elevation + framed("heading")[1] - before);
  state.reach = null;
}

const upright = (elevation) => Math.max(-1.57, Math.min(1.57, elevation));

// A close view follows its mesh round on the carrier.
function centre(t) {
  if (!state.close) return framed("centre");
  const { x, y, z } = pose(state.close, t).transformPoint(new DOMPoint(...state.close.focus));
  return [x, y, z];
}

function isShown(member, index) {
  if (state.only !== null) return state.only === index;
  return !state.hidden.has(member.part) && (!state.close || state.close.members.includes(index));
}

// The greatest pressure, on each tooth of a member whose place is set.
function drawPaint(uniform, { array, count }, repeats) {
  gl.uniform1i(uniform("painted"), 1);
  gl.disable(gl.CULL_FACE);
  gl.bindVertexArray(array);
  for (let copy = 0; copy < repeats; copy++) {
    gl.uniform1f(uniform("angle"), (copy * TAU) / repeats);
    gl.drawArrays(gl.TRIANGLES, 0, count);
  }
  gl.enable(gl.CULL_FACE);
  gl.uniform1i(uniform("painted"), 0);
}

// A scan's points, coloured by their deviation, on a member whose place is set.
function drawScan(uniform, { array, count }) {
  gl.uniform1i(uniform("painted"), 1);
  gl.uniform1f(uniform("dot_size"), Math.max(2, Math.min(9, (0.06 * model.module * canvas.height) / state.reach)));
  gl.bindVertexArray(array);
  gl.drawArrays(gl.POINTS, 0, count);
  gl.uniform1i(uniform("painted"), 0);
  canvas.dataset.dots = count;
}

// The bands that bear just now. They lie between the teeth, so they are drawn through them.
function drawBands(uniform, { array }, time) {
  const { firsts, start, stride } = model.pressure;
  const steps = firsts.length - 1;
  let step = Math.round(((model.closed ? within(time, model.cycle) : time) - start) / stride);
  if (model.closed && step === steps) step = 0;
  if (step < 0 || step >= steps) return;
  gl.uniformMatrix4fv(uniform("frame"), false, [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
  gl.uniform1f(uniform("angle"), 0);
  gl.uniform1i(uniform("painted"), 1);
  for (const test of [gl.CULL_FACE, gl.DEPTH_TEST]) gl.disable(test);
  gl.bindVertexArray(array);
  gl.drawArrays(gl.TRIANGLES, firsts[step], firsts[step + 1] - firsts[step]);
  for (const test of [gl.CULL_FACE, gl.DEPTH_TEST]) gl.enable(test);
  gl.uniform1i(uniform("painted"), 0);
  canvas.dataset.step = step;
}

function draw(uniform, parts, painted, scan) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const [across, up] = framed("size");
  state.reach ??= 0.57 * Math.max(up, (across * height) / width);
  const [ca, sa, ce, se] = [state.azimuth, state.elevation].flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
  gl.viewport(0, 0, width, height);
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  gl.uniformMatrix4fv(uniform("view"), false, [-sa, -ca * se, ca * ce, 0, ca, -sa * se, sa * ce, 0, 0, ce, se, 0, 0, 0, 0, 1]);
  const t = inputAngle(state.time);
  gl.uniform3fv(uniform("centre"), centre(t));
  gl.uniform3f(uniform("scale"), height / width / state.reach, 1 / state.reach, -0.3 / RADIUS);
  model.members.forEach((member, index) => {
    if (!isShown(member, index)) return;
    const part = parts[member.part];
    const frame = pose(member, t).translateSelf(0, 0, state.apart * member.apart);
    gl.bindVertexArray(part.array);
    gl.uniformMatrix4fv(uniform("frame"), false, frame.toFloat32Array());
    gl.uniform1f(uniform("angle"), 0);
    gl.uniform3fv(uniform("colour"), part.colour);
    gl.drawElements(gl.TRIANGLES, part.corners, gl.UNSIGNED_INT, 0);
    // The sharp edges follow the triangles in the same buffer.
    gl.uniform3fv(uniform("colour"), part.colour.map((channel) => 0.45 * channel));
    gl.drawElements(gl.LINES, part.ends, gl.UNSIGNED_INT, 4 * part.corners);
    if (model.scan?.member === index) drawScan(uniform, scan);
    if (model.pressure?.repeats[index]) drawPaint(uniform, painted[index], model.pressure.repeats[index]);
  });
  if (painted.length) drawBands(uniform, painted.at(-1), t);
  slider.value = ((model.swing ? t : t % model.whole_turn) * 360) / TAU;
  const turned = Number(slider.value);
  const input = `${turned.toFixed(1)}°`;
  degrees.value = model.ratio ? `in ${input}, out ${(turned / model.ratio).toFixed(1)}°` : input;
  canvas.dataset.gearAngle = read((model.members[GEAR] ?? model.members[0]).joints.at(-1).turn, t);
}

function run(running) {
  state.running = running;
  pause.textContent = running ? "Pause" : "Play";
}

function listen() {
  const on = (target, type, handle) =>
    target.addEventListener(type, (event) => { handle(event); state.stale = true; }, { passive: false });
  on(pause, "click", () => run(!state.running));
  on(zoom, "click", () => look(nextCloseUp()));
  on(apart, "input", () => takeApart(Number(apart.value)));
  on(legend, "change", ({ target }) => state.hidden[target.checked ? "delete" : "add"](Number(target.value)));
  on(only, "click", () => {
    state.only = state.only === null ? PINION : state.only === PINION ? GEAR : null;
    only.textContent = state.only === null ? "Pinion" : state.only === PINION ? "Gear" : "Both";
  });
  on(slider, "input", () => { run(false); state.time = (slider.value * TAU) / 360; });
  on(window, "resize", () => {});
  on(canvas, "pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  on(canvas, "pointermove", (event) => {
    if (!event.buttons) return;
    state.azimuth -= event.movementX / 150;
    state.elevation = upright(state.elevation + event.movementY / 150);
  });
  on(canvas, "wheel", (event) => {
    event.preventDefault();
    state.reach = Math.max(model.module / 4, Math.min(4 * RADIUS, state.reach * Math.exp(event.deltaY / 600)));
  });
}

// A box for each part of a set, in its colour, to show or hide it.
function listParts() {
  model.parts.forEach(({ name, colour }, value) => {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: true, value });
    box.style.accentColor = `rgb(${colour.map((channel) => Math.round(255 * channel))})`;
    legend.appendChild(document.createElement("label")).append(box, name);
  });
}

if (gl) {
  const uniform = link();
  const parts = await Promise.all(model.parts.map(upload));
  const painted = await Promise.all(model.pressure ? [...model.pressure.paint, model.pressure.bands].map(uploadPainted) : []);
  const scan = model.scan && (await uploadPainted(model.scan.dots));
  only.hidden = !painted.length && !scan;
  if (scan) hint.textContent += ` The dots are the scan: blue lies ${model.scan.reach} or more inside the rebuilt teeth, and red outside.`;
  if (painted.length) hint.textContent += " The flanks show their greatest pressure, and the moving bands what bears now.";
  gl.enable(gl.DEPTH_TEST);
  gl.enable(gl.CULL_FACE);
  gl.enable(gl.POLYGON_OFFSET_FILL);
  gl.polygonOffset(1, 1);
  if (!model.speed) pause.hidden = slider.hidden = degrees.hidden = true;
  if (model.swing) [slider.min, slider.max] = model.swing.map((angle) => ((angle * 360) / TAU).toFixed(2));
  else slider.max = ((model.whole_turn * 360) / TAU).toFixed(2);
  if (model.apart) {
    apart.parentElement.hidden = false;
    degrees.style.width = `${slider.max.length + 16}ch`;  // or the slider would jitter as the figures grow
    listParts();
  }
  look(null);
  listen();
  let last = performance.now();
  requestAnimationFrame(function tick(now) {
    const speed = state.close ? model.close_speed : model.speed;
    if (state.running) state.time += Math.max(0, Math.min(now - last, 100)) * 1e-3 * speed;
    if (state.running || state.stale) draw(uniform, parts, painted, scan);
    last = now;
    state.stale = false;
    requestAnimationFrame(tick);
  });
} else {
  hint.textContent = "This browser has WebGL turned off, so it cannot draw the gears. --format png can.";
}
