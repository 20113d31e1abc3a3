// Posting forms, also from a page that was loaded under an earlier login.

const { root } = document.body.dataset;

export const isLoggedOut = (answer) => answer.redirected && new URL(answer.url).pathname === `${root}/login`;

export function loginLink() {
  const link = { href: `${root}/login`, target: "_blank", textContent: "Log in again in another tab" };
  return Object.assign(document.createElement("a"), link);
}

async function renewToken() {
  const answer = await fetch(`${root}/token`);
  if (!answer.ok || answer.redirected) return null;
  const { token } = await answer.json();
  for (const input of document.querySelectorAll("input[name=token]")) input.value = token;
  return token;
}

export async function post(address, body) {
  const answer = await fetch(address, { method: "POST", body });
  const token = answer.status === 403 && (await renewToken());
  if (!token) return answer;
  body.set("token", token);
  return fetch(address, { method: "POST", body });
}

addEventListener("focus", () => renewToken().catch(() => null));
// A page that the browser kept whole must not outlive the login.
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted) return;
  document.body.hidden = true;
  location.reload();
});
