// Keeps the page current: whenever the service says that something changed, fetch the page again and swap it in.

const status = document.getElementById("connection");
let stream;
let latest = 0;

function show(connected) {
  status.textContent = connected ? "Live" : "Connection lost: this page may be out of date";
  status.classList.toggle("lost", !connected);
}

async function refresh() {
  const turn = ++latest;
  try {
    const response = await fetch(location.href, { cache: "no-store" });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (turn !== latest) return;
    const [shown, fresh] = [document, page].map((each) => each.querySelector("main"));
    if (fresh.innerHTML !== shown.innerHTML) {
      const focused = document.activeElement?.getAttribute("href");
      shown.replaceWith(fresh);
      [...fresh.querySelectorAll("a")].find((link) => link.getAttribute("href") === focused)?.focus();
    }
    document.title = page.title;
    if (response.redirected) history.replaceState(null, "", response.url);
    show(true);
  } catch {
    show(false);
  }
}

// A browser allows one host only a few connections, so hidden tabs give theirs up.
function follow() {
  stream?.close();
  if (document.hidden) return;
  stream = new EventSource("/live");
  stream.onmessage = refresh;
  stream.onerror = () => show(false);
}

document.addEventListener("click", async ({ target }) => {
  if (!target.dataset?.post) return;
  target.disabled = true;
  await fetch(target.dataset.post, { method: "POST" }).catch(() => show(false));
  target.disabled = false;
});

// Measurements change, and go stale, without any news.
const period = document.querySelector("[data-refresh-s]")?.dataset.refreshS;
if (period) setInterval(() => document.hidden || refresh(), 1000 * period);

document.addEventListener("visibilitychange", follow);
follow();
