// Enter saves one line and goes on to the next. After the last, new ones come.

const forms = [...document.querySelectorAll(".lines form")];
let saving = Promise.resolve(true);

async function save(form) {
  const body = new URLSearchParams(new FormData(form));
  const answer = await fetch(form.action, { method: "POST", body }).catch(() => null);
  const isHeard = answer?.ok && !answer.redirected;
  const { error, count } = isHeard ? await answer.json() : { error: "Not saved. Check the connection and your login." };
  const said = form.querySelector(".said");
  said.textContent = error ?? (body.get("text").trim() ? "Saved" : "Left out");
  said.classList.toggle("error", Boolean(error));
  if (error) form.elements.text.focus();
  else document.getElementById("count").textContent = count;
}

function visit(form) {
  form?.elements.text.focus();
  form?.scrollIntoView({ block: "center" });
}

for (const [at, form] of forms.entries()) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    visit(forms[at + 1]);
    await (saving = saving.then(() => save(form)));
    if (at === forms.length - 1 && !document.querySelector(".said.error")) location.reload();
  });
  form.addEventListener("keydown", (event) => {
    const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (way) {
      event.preventDefault();
      visit(forms[at + way]);
    }
  });
}
