// Enter saves one line and goes on to the next. After the last new one, others come.

import { isLoggedOut, post } from "./session.js";

const forms = [...document.querySelectorAll(".lines form")];
const [lastNew, firstSaved] = ["#new form:last-child", "#saved form"].map((which) => document.querySelector(which));
let saving = Promise.resolve();
let keys = 0;

async function outcomeOf(answer) {
  if (answer?.ok && !answer.redirected) return answer.json();
  const isOut = answer && isLoggedOut(answer);
  return { error: `Not saved. ${isOut ? "Log in again in another tab, and press Enter here." : "Check the connection."}` };
}

// It never moves the cursor: by the time of the answer, the planner is typing on another line.
async function save(form, body) {
  const { error, count } = await outcomeOf(await post(form.action, body).catch(() => null));
  const said = form.querySelector(".said");
  said.textContent = error ?? (body.get("text").trim() ? "Saved" : "Left out");
  said.classList.toggle("error", Boolean(error));
  if (error) return;
  form.elements.text.defaultValue = body.get("text");
  document.getElementById("count").textContent = count;
}

function visit(form) {
  form?.elements.text.focus();
  form?.scrollIntoView({ block: "center" });
}

const isUnsaved = ({ elements: { text } }) => text.value !== text.defaultValue;

function turnThePage() {
  const left = forms.find((form) => form.querySelector(".said.error") || isUnsaved(form));
  if (left) visit(left);
  else location.reload();
}

for (const [at, form] of forms.entries()) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const [body, keysThen] = [new URLSearchParams(new FormData(form)), keys];
    if (form !== lastNew) visit(forms[at + 1]);
    await (saving = saving.then(() => save(form, body)));
    if (form === lastNew && keys === keysThen) turnThePage();
  });
  form.addEventListener("keydown", (event) => {
    keys++;
    const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (way) {
      event.preventDefault();
      visit(forms[at + way] ?? (way < 0 ? firstSaved : null));
    }
  });
}
