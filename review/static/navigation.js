// From one case to the next in place, which is twice as quick as loading a page.

let isBusy = false;

function complain(text) {
  const banner = Object.assign(document.createElement("p"), { className: "banner bad unsent", role: "alert" });
  banner.textContent = `${text} What you typed is still here.`;
  document.querySelector(".unsent")?.remove();
  document.querySelector(".scroll").prepend(banner);
  document.querySelector("dialog[open]")?.close();
}

async function send(form, button, start) {
  const body = new URLSearchParams(new FormData(form, button));
  const answer = await fetch(form.getAttribute("action"), { method: "POST", body });
  const next = new DOMParser().parseFromString(await answer.text(), "text/html");
  if (next.querySelector("main.case")) {
    document.title = next.title;
    document.querySelector("main").replaceWith(next.querySelector("main"));
    start();
    history[answer.redirected ? "pushState" : "replaceState"](null, "", answer.redirected ? answer.url : location.href);
  } else if (new URL(answer.url).pathname === "/login") {
    complain("Nothing was saved, since your login has ended. Log in again in another tab.");
  } else if (answer.redirected) {
    location.assign(answer.url);
    await new Promise((resolve) => addEventListener("pageshow", resolve, { once: true }));
  } else {
    complain(`Nothing was saved. ${next.querySelector("main p")?.textContent ?? ""}`);
  }
}

export function navigateInPlace(start) {
  document.addEventListener("submit", async (event) => {
    if (!event.target.closest("main")) return;
    event.preventDefault();
    // A second Enter would arrive as a stale save.
    if (isBusy) return;
    isBusy = true;
    await send(event.target, event.submitter, start).catch(() => complain("The desk does not answer."));
    isBusy = false;
  });
  addEventListener("popstate", () => location.reload());
  start();
}
