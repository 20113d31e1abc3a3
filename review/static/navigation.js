// From one case to the next in place, which is twice as quick as loading a page.

import { nameKeys, WITHIN_A_WORD } from "./keys.js";
import { isLoggedOut, loginLink, post } from "./session.js";

const GLANCE = 1000; // ms for which a case must have been on the screen
let shown, arePicturesThere, timer;
let droppedAt = -Infinity;

export function complain(...said) {
  const banner = Object.assign(document.createElement("p"), { className: "banner bad unsent", role: "alert" });
  banner.append(...said);
  document.querySelector(".unsent")?.remove();
  document.querySelector(".actions").prepend(banner);
}

export const complainOfLogin = () =>
  complain("Your login has ended, so nothing was saved. ", loginLink(), ", and then go on here.");

// Whoever has changed something on a case has seen it, too.
export function noteSeen() {
  if (arePicturesThere) delete document.body.dataset.unseen;
}

function waitFor(time) {
  clearTimeout(timer);
  timer = setTimeout(noteSeen, time);
}

// The clock starts once the pictures are there. A case that is only shown again has been seen.
async function watch() {
  const { shows } = document.getElementById("decide").dataset;
  if (shows === shown) return;
  [shown, arePicturesThere, document.body.dataset.unseen] = [shows, false, ""];
  clearTimeout(timer);
  await Promise.allSettled([...document.querySelectorAll("#photo, .scans img")].map((one) => one.decode?.()));
  if (shows !== shown) return;
  arePicturesThere = true;
  waitFor(GLANCE);
}

function isUnseen(button) {
  if (!button?.matches("[data-decides]") || !("unseen" in document.body.dataset)) return false;
  // To keep hammering does not wear it down.
  waitFor(GLANCE);
  complain("This is a new case, so that key did nothing. Look, and then press it again.");
  return true;
}

// What is typed while a form is on its way belongs to neither case. Nor does the rest of that value.
function dropStrayText(event) {
  const isBusy = document.body.ariaBusy;
  if (!isBusy && event.timeStamp - droppedAt >= WITHIN_A_WORD) return;
  event.preventDefault();
  droppedAt = event.timeStamp;
  if (isBusy) return;
  waitFor(GLANCE);
  complain("You began typing before this page was there, so it was not taken. Look, and type it again.");
}

function begin(start) {
  nameKeys();
  watch();
  // They come disabled, so that no key decides anything before this guard is loaded.
  for (const button of document.querySelectorAll("[data-decides]")) button.disabled = false;
  start();
}

async function send(form, button, { start, leave }) {
  const answer = await post(form.getAttribute("action"), new URLSearchParams(new FormData(form, button)));
  const next = new DOMParser().parseFromString(await answer.text(), "text/html");
  document.querySelector("dialog[open]")?.close();
  if (next.querySelector("main.case")) {
    document.title = next.title;
    document.querySelector("main").replaceWith(next.querySelector("main"));
    begin(start);
    history[answer.redirected ? "pushState" : "replaceState"](null, "", answer.redirected ? answer.url : location.href);
  } else if (isLoggedOut(answer)) {
    complainOfLogin();
  } else if (answer.redirected) {
    leave();
    location.assign(answer.url);
    await new Promise((resolve) => addEventListener("pageshow", resolve, { once: true }));
  } else {
    complain(`Nothing was saved. ${next.querySelector("main p")?.textContent ?? ""} What you typed is still here.`);
  }
}

// `page` has what to do when a case is shown, before a form is sent, and when it is left.
export function navigateInPlace(page) {
  document.addEventListener("submit", async (event) => {
    if (!event.target.closest("main")) return;
    event.preventDefault();
    if (document.body.ariaBusy || isUnseen(event.submitter)) return;
    document.body.ariaBusy = true;
    try {
      await page.prepare(event.target);
      await send(event.target, event.submitter, page);
    } catch {
      complain("The desk does not answer. What you typed is still here.");
    }
    document.body.ariaBusy = null;
  });
  document.addEventListener("beforeinput", dropStrayText);
  addEventListener("popstate", () => location.reload());
  begin(page.start);
}
