// Drawing boxes on a page, in the page's own pixels.

const SMALLEST = 12; // pixels on the screen; less is a click
const sheet = document.getElementById("sheet");
const list = document.getElementById("boxes");
const { width, height } = sheet.viewBox.baseVal;

function placeOf({ clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(sheet.getScreenCTM().inverse());
  return [Math.round(Math.min(width, Math.max(0, x))), Math.round(Math.min(height, Math.max(0, y)))];
}

function keep(shape, sides) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const remove = make("button", { type: "button", className: "plain", textContent: "Remove" });
  const line = make("li", { textContent: `${sides[2] - sides[0]} × ${sides[3] - sides[1]} pixels ` });
  line.append(make("input", { type: "hidden", name: "box", value: sides.join(" ") }), remove);
  list.append(line);
  remove.addEventListener("click", () => [line, shape].forEach((one) => one.remove()));
  line.addEventListener("pointerenter", () => shape.classList.add("pointed"));
  line.addEventListener("pointerleave", () => shape.classList.remove("pointed"));
}

sheet.addEventListener("pointerdown", (down) => {
  down.preventDefault();
  sheet.setPointerCapture(down.pointerId);
  const [start, dragging] = [placeOf(down), new AbortController()];
  const shape = sheet.appendChild(document.createElementNS(sheet.namespaceURI, "rect"));

  function stretch(event) {
    const end = placeOf(event);
    const sides = [Math.min, Math.max].flatMap((pick) => [pick(start[0], end[0]), pick(start[1], end[1])]);
    const [x, y, right, bottom] = sides;
    Object.entries({ x, y, width: right - x, height: bottom - y }).forEach((pair) => shape.setAttribute(...pair));
    return sides;
  }

  function finish(event) {
    dragging.abort();
    const [sides, drawn] = [stretch(event), shape.getBoundingClientRect()];
    if (event.type === "pointerup" && Math.min(drawn.width, drawn.height) >= SMALLEST) keep(shape, sides);
    else shape.remove();
  }

  const { signal } = dragging;
  sheet.addEventListener("pointermove", stretch, { signal });
  for (const type of ["pointerup", "pointercancel"]) sheet.addEventListener(type, finish, { signal });
});

// Reading takes some seconds, in which a second click would repair it twice.
document.addEventListener("submit", (event) => {
  if (document.body.ariaBusy) return event.preventDefault();
  document.body.ariaBusy = true;
});
