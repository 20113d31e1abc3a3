// A key presses whatever carries it in data-key, unless it is being typed as text.

function isBeingTyped(event, key) {
  const input = event.target;
  if (event.altKey || !input.matches("input, select, textarea")) return false;
  if (!("figures" in input.dataset)) return true;
  // "1920 litres" and "Dec 19" must still be possible.
  const typedSoFar = input.value.slice(0, input.selectionStart);
  return key === "/" || /[\p{L} ]/u.test(typedSoFar) || (input.id === "date" && key === "d");
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.isComposing) return;
  const dialog = event.target.closest("dialog");
  if (event.key === "Enter") {
    const primary = dialog?.querySelector(".primary") ?? document.querySelector("[data-key=Enter]");
    const isFree = event.target === document.body || (dialog && event.target.matches("input"));
    // A key that is held down must not approve cases unseen.
    if (event.repeat || isFree) event.preventDefault();
    if (isFree && !event.repeat) primary?.click();
    return;
  }
  if (dialog || event.repeat) return;
  if (event.key === "Escape") return event.target.blur();
  // With Alt, some keyboards give another character.
  const isLetter = event.altKey && event.code.startsWith("Key") && !/^[a-z]$/i.test(event.key);
  const key = (isLetter ? event.code.slice(3) : event.key).toLowerCase();
  const target = document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (target && !isBeingTyped(event, key)) {
    event.preventDefault();
    target.matches("input") ? target.focus() : target.click();
  }
});

document.addEventListener("click", ({ target }) => {
  const opens = target.closest("[data-opens]")?.dataset.opens;
  if (opens) document.getElementById(opens).showModal();
  if (target.closest("[data-closes]")) target.closest("dialog").close();
});
