// A key presses whatever carries it in data-key. Nothing that could be typing is ever a command.

// On a Mac, Option with a letter types a character such as € or ü.
const isMac = /Mac|iP/.test(navigator.platform);
export const held = isMac ? "Ctrl" : "Alt";
export const WITHIN_A_WORD = 700; // ms from one key to the next
export const isHeldIn = ({ altKey, ctrlKey }) => (isMac ? ctrlKey && !altKey : altKey && !ctrlKey);
let [typedAt, commandedAt] = [-Infinity, -Infinity];

export function nameKeys() {
  for (const name of document.querySelectorAll("[data-held]")) name.textContent = held;
}

export const commandFor = (key) => document.querySelector(`[data-key="${CSS.escape(key.toLowerCase())}"]`);

function mayBeTyping({ target, key, timeStamp }, command) {
  // No volume begins with T or D, and these two only fill in a field.
  if ("isVolume" in target.dataset) {
    const isAtStart = target.selectionStart === 0 && target.selectionEnd === target.value.length;
    return !isAtStart || !/[td]/i.test(key) || timeStamp - typedAt < WITHIN_A_WORD;
  }
  // One Tab too many leaves the cursor on a button, and the typist does not notice.
  const isNearFields = target.closest("#decide:has(.field)") && !target.matches("a");
  // Beside the fields, the E of EUR turns the picture. Its U and R must then do nothing.
  const previous = command.matches("[data-tool]") ? typedAt : Math.max(typedAt, commandedAt);
  return isNearFields || target.matches("input, select, textarea") || timeStamp - previous < WITHIN_A_WORD;
}

function enter(event, dialog) {
  const primary = dialog?.querySelector(".primary") ?? document.querySelector("[data-key=Enter]");
  const isInForm = event.target.matches("#decide input");
  const isFree = event.target === document.body || isInForm || event.ctrlKey || event.metaKey;
  // A key that is held down must not approve cases unseen.
  if (event.repeat || isFree) event.preventDefault();
  if (isFree && !event.repeat) primary?.click();
}

document.addEventListener("keydown", (event) => {
  if (event.isComposing || event.defaultPrevented || !event.key) return;
  const dialog = event.target.closest("dialog");
  if (event.key.length > 1 && event.key !== "Shift") typedAt = commandedAt = -Infinity;
  if (event.key === "Enter") return enter(event, dialog);
  if (event.key === "Escape" && !dialog) return event.target.blur();
  const isHeld = isHeldIn(event);
  const isPlain = !event.altKey && !event.ctrlKey;
  if (dialog || event.repeat || event.metaKey || event.key.length > 1 || !(isHeld || isPlain)) return;
  // A Cyrillic or Greek keyboard has other letters in the same places.
  const isForeign = isHeld && event.code.startsWith("Key") && !/^[a-z]$/i.test(event.key);
  const command = commandFor(isForeign ? event.code.slice(3) : event.key);
  if (command && (isHeld || !mayBeTyping(event, command))) {
    event.preventDefault();
    if (isPlain) commandedAt = event.timeStamp;
    command.matches("input") ? command.focus() : command.click();
  } else if (isPlain) {
    // The space between two words must not press the button that has the cursor.
    const isInText = event.key === " " && event.timeStamp - typedAt < WITHIN_A_WORD;
    if (isInText && event.target.matches("button")) event.preventDefault();
    typedAt = event.timeStamp;
  }
});

document.addEventListener("click", ({ target }) => {
  const opens = target.closest("[data-opens]")?.dataset.opens;
  if (opens) document.getElementById(opens).showModal();
  if (target.closest("[data-closes]")) target.closest("dialog").close();
});

nameKeys();
