// Files go up one by one, so that one which fails holds up no other. Then their outcomes are watched.

import { isLoggedOut, post } from "./session.js";

const form = document.getElementById("drop");
const heading = form.querySelector("h2");
const invitation = heading.textContent;
let sending = Promise.resolve();
let [left, timer] = [0];

const parsed = async (answer) => new DOMParser().parseFromString(await answer.text(), "text/html");

function show(page) {
  const [sent, latest] = [document, page].map((one) => one.getElementById("sent"));
  if (latest && !latest.isEqualNode(sent)) sent.replaceWith(latest);
  clearTimeout(timer);
  if (document.querySelector("#sent .waits")) timer = setTimeout(look, 1000);
}

async function look() {
  show(await fetch(form.action).then(parsed, () => document));
}

// Gives why the file was not sent, or nothing.
async function send(file) {
  if (file.size > form.dataset.most) return `It is larger than ${form.dataset.most >> 20} MB.`;
  const body = new FormData();
  body.set("token", form.elements.token.value);
  body.set("files", file);
  const answer = await post(form.action, body).catch(() => null);
  if (!answer) return "It could not be sent. Check the connection, and that it is a file.";
  if (isLoggedOut(answer)) return "Your login has ended. Log in again in another tab, and send it again.";
  const page = await parsed(answer);
  if (!answer.ok) return page.querySelector("main p")?.textContent ?? `It was turned away (${answer.status}).`;
  show(page);
}

function count(more) {
  left += more;
  heading.textContent = left ? `Uploading, ${left} to go…` : invitation;
}

function sendAll(files) {
  for (const file of [...files]) {
    count(1);
    sending = sending.then(async () => {
      const why = await send(file).catch(() => "The connection broke. Send it again.");
      const line = Object.assign(document.createElement("li"), { className: "fails", textContent: `${file.name}: ${why}` });
      if (why) document.getElementById("unsent").prepend(line);
      count(-1);
    });
  }
}

form.addEventListener("change", ({ target }) => {
  sendAll(target.files);
  target.value = "";
});
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  form.classList.add("over");
});
document.addEventListener("dragleave", () => form.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  form.classList.remove("over");
  sendAll(event.dataTransfer.files);
});
addEventListener("beforeunload", (event) => left && event.preventDefault());
show(document);
