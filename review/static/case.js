// The form: other readings, items, and the checks as one types.

import { navigateInPlace } from "./navigation.js";
import { point, startViewer } from "./viewer.js";

let form, items, timer;
let latest = 0;

function say(id, text, isError) {
  const place = document.getElementById(`${id}-said`);
  place.textContent = text;
  place.classList.toggle("error", isError);
}

async function check() {
  const turn = ++latest;
  const body = new URLSearchParams(new FormData(form));
  const answer = await fetch(form.dataset.check, { method: "POST", body }).catch(() => null);
  if (!answer?.ok || answer.redirected) return;
  const { checks, errors, understood } = await answer.json();
  if (turn !== latest) return;
  const lines = checks.map(({ holds, says }) =>
    Object.assign(document.createElement("li"), { className: holds ? "holds" : "fails", textContent: says }),
  );
  document.getElementById("checks").replaceChildren(...lines);
  for (const { id } of form.querySelectorAll(".field input")) {
    say(id, errors[id] ?? (id in understood ? `= ${understood[id]}` : ""), id in errors);
  }
  for (const [at, row] of [...(items?.rows ?? [])].entries()) {
    for (const column of ["quantity", "amount"]) {
      row.querySelector(`[name=item_${column}]`).ariaInvalid = `${column}-${at}` in errors;
    }
  }
  const inItems = Object.keys(errors).filter((id) => id.includes("-"));
  if (items) say("items", inItems.map((id) => errors[id]).join(" "), true);
}

function checkSoon() {
  clearTimeout(timer);
  timer = setTimeout(check, 120);
}

function enter(input, value) {
  input.value = value;
  input.focus();
  input.select();
  checkSoon();
}

function focused(input) {
  if (!input.matches(".field input")) return;
  form.querySelector(".field.current")?.classList.remove("current");
  input.closest(".field").classList.add("current");
  point(input.dataset.place);
}

function remove(row) {
  const near = row.nextElementSibling ?? row.previousElementSibling;
  row.remove();
  (near?.querySelector("[name=item_name]") ?? document.getElementById("total")).focus();
  checkSoon();
}

function pressed(event) {
  const input = event.target;
  const readings = input.dataset.readings && JSON.parse(input.dataset.readings);
  const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (way && readings) {
    event.preventDefault();
    enter(input, readings.at((readings.indexOf(input.value) + way) % readings.length));
  } else if (event.altKey && event.key === "Delete" && input.closest("#items")) {
    event.preventDefault();
    remove(input.closest("tr"));
  }
}

function clicked({ target }) {
  const button = target.closest("button");
  if (button?.dataset.volume) enter(document.getElementById("billed_volume"), button.dataset.volume);
  if (button?.matches("[data-removes]")) remove(button.closest("tr"));
  if (button?.id === "add-item") {
    items.append(document.getElementById("new-item").content.cloneNode(true));
    items.lastElementChild.querySelector("[name=item_name]").focus();
  }
}

navigateInPlace(() => {
  clearTimeout(timer);
  latest++;
  [form, items] = ["decide", "items"].map((id) => document.getElementById(id));
  form.addEventListener("input", checkSoon);
  form.addEventListener("focusin", ({ target }) => focused(target));
  form.addEventListener("keydown", pressed);
  form.addEventListener("click", clicked);
  startViewer();
  const [dialog, first] = ["dialog[data-reopen]", "[autofocus]"].map((which) => form.querySelector(which));
  if (dialog) {
    dialog.showModal();
  } else if (first) {
    first.focus();
    if (first.type !== "checkbox") first.select();
    focused(first);
  }
  // The next picture is made while the planner looks at this one.
  const { following } = form.dataset;
  if (following) setTimeout(() => (new Image().src = following), 250);
});
