// The picture: zoom, drag, turn, the clean copy, and the mark on the present field.

const LARGEST_FIT = 1.4;
let view, turned, print, whole, mark, replica, printSize, size, x, y, scale, quarters;

const extent = () => (quarters % 2 ? [size[1], size[0]] : size);

function draw() {
  const [width, height] = [view.clientWidth / scale, view.clientHeight / scale];
  const within = (value, seen, all) => {
    const room = Math.max(0, (all - seen) / 2);
    return Math.min(room, Math.max(-room, value));
  };
  [x, y] = [within(x, width, extent()[0]), within(y, height, extent()[1])];
  view.setAttribute("viewBox", [x - width / 2, y - height / 2, width, height].join(" "));
  turned.setAttribute("transform", `rotate(${90 * quarters}) translate(${-size[0] / 2} ${-size[1] / 2})`);
}

function fit() {
  const across = Math.min(view.clientWidth / extent()[0], LARGEST_FIT);
  // A long receipt is fitted across only, so that it stays legible.
  const least = size === printSize ? Math.min(across, 0.7) : 0;
  scale = Math.max(least, Math.min(across, view.clientHeight / extent()[1]));
  [x, y] = [0, -Infinity];
  draw();
}

function zoom(factor) {
  scale = Math.min(8, Math.max(0.1, scale * factor));
  draw();
}

async function showPage(address) {
  if (address) {
    const picture = Object.assign(new Image(), { src: address });
    await picture.decode();
    size = [picture.width, picture.height];
    Object.entries({ href: address, width: size[0], height: size[1] }).forEach((pair) => whole.setAttribute(...pair));
  } else {
    size = printSize;
  }
  whole.setAttribute("visibility", address ? "visible" : "hidden");
  print.setAttribute("display", address ? "none" : "inline");
  document.querySelector("[data-tool=whole]").ariaPressed = Boolean(address);
  fit();
}

export function point(place) {
  mark?.setAttribute("visibility", place ? "visible" : "hidden");
  if (!view || !place) return;
  const [left, top, width, height] = place.split(" ").map(Number);
  Object.entries({ x: left, y: top, width, height }).forEach((pair) => mark.setAttribute(...pair));
  if (size !== printSize) return;
  [x, y] = [left + (width - size[0]) / 2, top + (height - size[1]) / 2];
  for (let turn = 0; turn < quarters; turn++) [x, y] = [-y, x];
  draw();
}

const tools = {
  in: () => zoom(1.4),
  out: () => zoom(1 / 1.4),
  turn() {
    quarters = (quarters + 1) % 4;
    fit();
  },
  replica(button) {
    button.ariaPressed = button.ariaPressed !== "true";
    replica.setAttribute("visibility", button.ariaPressed === "true" ? "visible" : "hidden");
  },
  whole: () => showPage(size === printSize && whole.dataset.href),
  page: (button) => showPage(button.dataset.href),
};

function move(right, down) {
  [x, y] = [x + right / scale, y + down / scale];
  draw();
}

addEventListener("resize", () => view && draw());
document.addEventListener("keydown", (event) => {
  const way = { PageDown: 1, PageUp: -1 }[event.key];
  if (view && way) {
    event.preventDefault();
    move(0, way * 0.8 * view.clientHeight);
  }
});

export function startViewer() {
  [view, turned, print, whole, mark, replica] = ["view", "turned", "print", "whole", "mark", "replica"].map((id) =>
    document.getElementById(id),
  );
  if (!view) return;
  size = printSize = print.dataset.size.split(" ").map(Number);
  quarters = 0;
  fit();
  for (const button of document.querySelectorAll("[data-tool]")) {
    button.addEventListener("click", () => tools[button.dataset.tool](button));
  }
  // The cursor stays in its field, so that what is typed next goes there.
  view.closest(".viewer").addEventListener("mousedown", (event) => event.preventDefault());
  view.addEventListener("wheel", (event) => {
    event.preventDefault();
    event.ctrlKey ? zoom(2 ** (-event.deltaY / 300)) : move(event.deltaX, event.deltaY);
  });
  view.addEventListener("pointermove", (event) => event.buttons && move(-event.movementX, -event.movementY));
}
