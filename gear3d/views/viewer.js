// The gears in 3D, each turning by its own law. Matrices are columns first, as WebGL takes them.
const [canvas, pause, slider, degrees, zoom, only, hint] =
  ["view", "pause", "angle", "degrees", "zoom", "only", "hint"].map((id) => document.getElementById(id));
const model = JSON.parse(document.getElementById("model").textContent);
const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
const TAU = 2 * Math.PI;
const [PINION, GEAR] = [0, 1];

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

async function upload(member) {
  const [vertices, indices] = await Promise.all([member.vertices, member.indices].map(unpack));
  return { ...member, array: vertexArray(vertices, indices), ends: indices.byteLength / 4 - member.corners };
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
  return matrix.toFloat32Array();
}

const state = { time: 0, running: true, close: false, stale: true, only: null };

function look() {
  [state.azimuth, state.elevation] = state.close ? model.close_heading : model.heading;
  state.centre = state.close ? model.focus : model.centre;
  state.reach = state.close ? Math.min(5 * model.module, model.radius / 2) : null;
  zoom.textContent = state.close ? "Whole" : "Teeth";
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

function draw(uniform, members, painted, scan) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  state.reach ??= 0.57 * Math.max(model.size[1], (model.size[0] * height) / width);
  const [ca, sa, ce, se] = [state.azimuth, state.elevation].flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
  gl.viewport(0, 0, width, height);
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  gl.uniformMatrix4fv(uniform("view"), false, [-sa, -ca * se, ca * ce, 0, ca, -sa * se, sa * ce, 0, 0, ce, se, 0, 0, 0, 0, 1]);
  gl.uniform3fv(uniform("centre"), state.centre);
  gl.uniform3f(uniform("scale"), height / width / state.reach, 1 / state.reach, -0.3 / model.radius);
  const t = inputAngle(state.time);
  members.forEach((member, index) => {
    if (state.only !== null && state.only !== index) return;
    gl.bindVertexArray(member.array);
    gl.uniformMatrix4fv(uniform("frame"), false, pose(member, t));
    gl.uniform1f(uniform("angle"), 0);
    gl.uniform3fv(uniform("colour"), member.colour);
    gl.drawElements(gl.TRIANGLES, member.corners, gl.UNSIGNED_INT, 0);
    // The sharp edges follow the triangles in the same buffer.
    gl.uniform3fv(uniform("colour"), member.colour.map((part) => 0.45 * part));
    gl.drawElements(gl.LINES, member.ends, gl.UNSIGNED_INT, 4 * member.corners);
    if (model.scan?.member === index) drawScan(uniform, scan);
    if (model.pressure?.repeats[index]) drawPaint(uniform, painted[index], model.pressure.repeats[index]);
  });
  if (painted.length) drawBands(uniform, painted.at(-1), t);
  slider.value = ((model.swing ? t : t % TAU) * 360) / TAU;
  degrees.value = `${Number(slider.value).toFixed(1)}°`;
  canvas.dataset.gearAngle = read((members[GEAR] ?? members[0]).joints.at(-1).turn, t);
}

function run(running) {
  state.running = running;
  pause.textContent = running ? "Pause" : "Play";
}

function listen() {
  const on = (target, type, handle) =>
    target.addEventListener(type, (event) => { handle(event); state.stale = true; }, { passive: false });
  on(pause, "click", () => run(!state.running));
  on(zoom, "click", () => { state.close = !state.close; look(); });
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
    state.elevation = Math.max(-1.57, Math.min(1.57, state.elevation + event.movementY / 150));
  });
  on(canvas, "wheel", (event) => {
    event.preventDefault();
    state.reach = Math.max(model.module / 4, Math.min(4 * model.radius, state.reach * Math.exp(event.deltaY / 600)));
  });
}

if (gl) {
  const uniform = link();
  const members = await Promise.all(model.members.map(upload));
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
  look();
  listen();
  let last = performance.now();
  requestAnimationFrame(function tick(now) {
    if (state.running) state.time += Math.max(0, Math.min(now - last, 100)) * 1e-3 * model.speed;
    if (state.running || state.stale) draw(uniform, members, painted, scan);
    last = now;
    state.stale = false;
    requestAnimationFrame(tick);
  });
} else {
  hint.textContent = "This browser has WebGL turned off, so it cannot draw the pair. --format png can.";
}
