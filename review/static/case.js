// The form: other readings, and checking and keeping what is typed as one goes.

import { commandFor, held } from "./keys.js";
import { complainOfLogin, navigateInPlace, noteSeen } from "./navigation.js";
import { markRows, startRows } from "./rows.js";
import { isLoggedOut, post } from "./session.js";
import { point, startViewer } from "./viewer.js";

let form, timer, valueAtFocus;
let checking = Promise.resolve();
let [edits, keptEdits, cannotKeep] = [0, 0, false];

const typed = () => new URLSearchParams(new FormData(form));

function say(id, text, isError) {
  const place = document.getElementById(`${id}-said`);
  place.textContent = text;
  place.classList.toggle("error", isError);
}

// A lone letter in a field was probably meant as its command.
function hint(input) {
  const isLetter = /^[a-z]$/i.test(input.value) && !input.id.endsWith("unit");
  const command = isLetter && input === document.activeElement && commandFor(input.value);
  return command && `For the command, press Esc to take the letter back, or hold ${held} with it.`;
}

function show({ checks, errors, understood }) {
  const lines = checks.map(({ holds, says }) =>
    Object.assign(document.createElement("li"), { className: holds ? "holds" : "fails", textContent: says }),
  );
  document.getElementById("checks").replaceChildren(...lines);
  for (const input of form.querySelectorAll(".field input")) {
    const { id } = input;
    say(id, hint(input) || (errors[id] ?? (id in understood ? `= ${understood[id]}` : "")), id in errors);
  }
  markRows(errors);
}

async function check() {
  const [sent, upTo] = [form, edits];
  if (upTo === keptEdits) return;
  const answer = await post(form.dataset.check, typed()).catch(() => null);
  const checked = answer?.ok && !answer.redirected && (await answer.json());
  if (sent !== form) return;
  cannotKeep = !checked?.is_kept;
  if (answer && isLoggedOut(answer)) complainOfLogin();
  if (!checked) return;
  document.querySelector(".unsent")?.remove();
  if (checked.is_kept) keptEdits = upTo;
  if (upTo === edits) show(checked);
}

// One at a time, so that an earlier draft never overtakes a later one.
const checkNow = () => (checking = checking.then(check).catch(() => null));

function edited() {
  edits++;
  noteSeen();
  clearTimeout(timer);
  timer = setTimeout(checkNow, 150);
}

function enter(input, value) {
  input.value = value;
  input.focus();
  input.select();
  edited();
}

function focused(input) {
  valueAtFocus = input.value;
  if (!input.matches(".field input")) return;
  form.querySelector(".field.current")?.classList.remove("current");
  input.closest(".field").classList.add("current");
  point(input.dataset.place);
}

function pressed(event) {
  const input = event.target;
  const readings = input.dataset.readings && JSON.parse(input.dataset.readings);
  const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (way && readings) {
    event.preventDefault();
    enter(input, readings.at((readings.indexOf(input.value) + way) % readings.length));
  } else if (input.name === "meant" && /^\S$/.test(event.key) && !event.altKey && !event.ctrlKey) {
    // The planner answers the warning with the missing value.
    const lacking = [...form.querySelectorAll(".doubtful input")].find(({ value }) => !value);
    const field = lacking ?? document.getElementById(form.dataset.usual);
    field.focus();
    field.select();
  } else if (event.key === "Escape" && input.matches(".field input") && hint(input)) {
    enter(input, valueAtFocus);
  }
}

function clicked({ target }) {
  const volume = target.closest("[data-volume]")?.dataset.volume;
  if (volume) enter(document.getElementById("billed_volume"), volume);
}

function start() {
  clearTimeout(timer);
  form = document.getElementById("decide");
  [edits, keptEdits, cannotKeep] = ["unkept" in form.dataset ? 1 : 0, 0, false];
  startViewer();
  // The next picture is made while the planner looks at this one.
  const { following } = form.dataset;
  if (following) setTimeout(() => fetch(following).catch(() => null), 250);
  if (!form.dataset.check) return;
  form.addEventListener("input", edited);
  form.addEventListener("focusin", ({ target }) => focused(target));
  form.addEventListener("keydown", pressed);
  form.addEventListener("click", clicked);
  startRows();
  const [dialog, first] = ["dialog[data-reopen]", "[autofocus]"].map((which) => form.querySelector(which));
  first?.focus();
  if (first && first.type !== "checkbox") first.select();
  if (first) focused(first);
  dialog?.showModal();
}

// The case's own form carries what is typed. Before any other, such as Undo, that is kept.
async function prepare(sending) {
  clearTimeout(timer);
  await (sending === form ? checking : checkNow());
}

addEventListener("beforeunload", (event) => {
  if (edits === keptEdits) return;
  if (cannotKeep) event.preventDefault();
  else navigator.sendBeacon(form.dataset.check, typed());
});
document.addEventListener("visibilitychange", () => document.hidden || checkNow());

navigateInPlace({ start, prepare, leave: () => (keptEdits = edits) });
