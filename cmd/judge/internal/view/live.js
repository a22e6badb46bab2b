// The server escapes every fragment that goes into innerHTML here, and the page's policy lets no inline script run.
"use strict";
const pageSize = 100;
let pages = 1;

function notice(text) {
  byId("notice").textContent = text;
  byId("notice").hidden = text === "";
}

function signedOut() {
  byId("signed-in").hidden = true;
  list.replaceChildren();
  notice("You are not signed in: a link works once, for a minute. Run `judge open` in a terminal for a new one.");
}

async function api(path, options) {
  const response = await fetch(path, options).catch(() => Promise.reject(new Error("judge view has stopped")));
  if (response.status === 401) signedOut();
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

// An entry that is open stays as it is, so that nothing moves or closes under a reader.
function show(rows, asked) {
  const old = new Map([...list.children].map((entry) => [entry.dataset.id, entry]));
  const ids = new Set(rows.map((row) => row.id));
  const focused = document.activeElement;
  for (const [id, entry] of old) {
    if (!ids.has(id) && (!entry.open || entry.dataset.status === "running" || entry.dataset.query !== asked)) entry.remove();
  }
  let next = list.firstElementChild;
  for (const row of rows) {
    const entry = old.get(row.id) ?? element("details", { className: "entry" });
    if (!entry.firstChild) entry.append(element("summary"), element("div"));
    if (entry.heading !== row.html) entry.firstChild.innerHTML = entry.heading = row.html;
    Object.assign(entry.dataset, { id: row.id, status: row.status, query: asked });
    entry.querySelector(".labels")?.press(row.label);
    while (next && !ids.has(next.dataset.id)) next = next.nextElementSibling;
    if (entry === next) next = next.nextElementSibling;
    else list.insertBefore(entry, next);
  }
  if (focused !== document.activeElement && focused.isConnected) focused.focus({ preventScroll: true });
}

const query = () => String(new URLSearchParams({ q: words.value.trim(), status: result.value }));

async function load() {
  const rows = [];
  const asked = query();
  let page;
  for (let i = 0; i < pages && (i === 0 || page.more); i++) {
    page = await api(`/_api/records?${asked}&offset=${i * pageSize}&limit=${pageSize}`);
    rows.push(...page.records);
  }
  show([...new Map(rows.map((row) => [row.id, row])).values()], asked);
  byId("totals").innerHTML = page.html;
  document.title = `Judge: ${byId("totals").querySelector("h1").textContent}`;
  byId("shown").value = `${rows.length} shown`;
  byId("more").hidden = !page.more;
  byId("nothing").hidden = rows.length > 0;
  byId("nothing").textContent = words.value || result.value ? "Nothing fits the filter." : "No judgment yet. They appear here as they start.";
  byId("signed-in").hidden = false;
}

// One load at a time, and one more if anything changed meanwhile.
let loading = false;
let stale = false;
async function refresh() {
  stale = true;
  if (loading) return;
  loading = true;
  while (stale) {
    stale = false;
    await load().catch(() => {}); // the event stream says when the server is gone
  }
  loading = false;
}

function labelButtons(id, detail) {
  const bar = element("div", { className: "labels" });
  const said = element("output", { value: detail.no_labels ?? "" });
  const opposite = { PASS: "FAIL", FAIL: "PASS" }[detail.verdict];
  const choices = opposite
    ? [["The judge is right", "r", detail.verdict], ["The judge is wrong", "w", opposite]]
    : [["It should pass", "p", "PASS"], ["It should fail", "f", "FAIL"]];
  bar.press = (label) => {
    for (const button of bar.querySelectorAll("button")) button.ariaPressed = String(button.value === label);
    if (label) said.value = `Labelled ${label} in ${detail.labels}`;
  };
  for (const [textContent, key, value] of detail.no_labels ? [] : choices) {
    const button = element("button", { textContent, value, title: `Key: ${key}` });
    button.dataset.key = key;
    button.onclick = () =>
      api("/_api/labels", { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ id, expect: value }) })
        .then(() => bar.press(value), (error) => (said.value = `Not saved: ${error.message}`));
    bar.append(button);
  }
  bar.append(said);
  bar.press(detail.label);
  return bar;
}

list.addEventListener("toggle", async ({ target: entry }) => {
  if (!entry.matches(".entry") || !entry.open) return;
  const body = entry.lastChild;
  try {
    const detail = await api(`/_api/records/${entry.dataset.id}`);
    body.innerHTML = detail.html;
    if (detail.verdict) body.querySelector("dl").after(labelButtons(entry.dataset.id, detail));
    showEvidence(entry);
  } catch (error) {
    body.textContent = `This cannot be shown: ${error.message}`;
  }
}, true);

for (const control of [words, result]) {
  control.addEventListener("input", () => {
    pages = 1;
    refresh();
  });
}
byId("more").onclick = () => {
  pages++;
  refresh();
};

let events;
async function connect() {
  const status = await fetch("/_auth/status").catch(() => null);
  events?.close();
  // A browser has six connections to a server, so a tab that no one looks at gives its own back.
  if (document.hidden) return;
  if (status?.status === 401) return signedOut();
  const retry = () => {
    events?.close();
    notice("judge view has stopped, so this is what it last showed. The page goes on when it starts again on this port.");
    setTimeout(connect, 1000);
  };
  if (!status?.ok) return retry();
  events = new EventSource("/_events");
  events.onopen = () => notice("");
  events.onmessage = refresh;
  events.onerror = retry;
}

async function signIn() {
  const token = new URLSearchParams(location.hash.slice(1)).get("k");
  if (token) {
    history.replaceState(null, "", location.pathname);
    await fetch("/_auth/redeem", { method: "POST", headers: { "X-Judge-Bootstrap": token } }).catch(() => {});
  }
  connect();
}
window.addEventListener("hashchange", signIn);
document.addEventListener("visibilitychange", connect);
signIn();
