// The values of the sample that lies nearest to the pointer, on any chart. chart.py lists each as [x, y, text].
const label = document.getElementById("readout");
const ring = document.createElementNS(document.querySelector("figure svg").namespaceURI, "circle");
for (const [name, value] of Object.entries({ r: 4, fill: "#fff", stroke: "#1f2933", "pointer-events": "none" })) {
  ring.setAttribute(name, value);
}

function show(box, samples, event) {
  const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(box.getScreenCTM().inverse());
  // Steps along X count for more, so that the pointer follows a curve from well above it.
  const weight = "curves" in box.dataset ? 0.05 : 1;
  const apart = ([x, y]) => Math.hypot(x - pointer.x, weight * (y - pointer.y));
  const [x, y, text] = samples.reduce((best, sample) => (apart(sample) < apart(best) ? sample : best));
  ring.setAttribute("cx", x);
  ring.setAttribute("cy", y);
  box.after(ring);
  label.textContent = text;
  label.hidden = false;
  const place = new DOMPoint(x, y).matrixTransform(box.getScreenCTM());
  const fits = place.x + label.offsetWidth + 24 < document.documentElement.clientWidth;
  label.style.left = `${scrollX + Math.max(0, fits ? place.x + 12 : place.x - 12 - label.offsetWidth)}px`;
  label.style.top = `${scrollY + place.y + 10}px`;
}

function hide() {
  ring.remove();
  label.hidden = true;
}

for (const box of document.querySelectorAll("[data-readout]")) {
  const samples = JSON.parse(box.dataset.readout);
  if (!samples.length) continue;
  for (const type of ["pointermove", "pointerdown"]) box.addEventListener(type, (event) => show(box, samples, event));
  // A finger leaves the chart as it lifts, and its label should stay.
  box.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
}
