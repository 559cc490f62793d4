// Every page works without this script. It adds the side panel, keys, and reloading on a save.
// A link of class "aside" opens in the panel; one of class "stay" redraws the page in place.

import { complete } from "./completion.js";

const POLL_MILLISECONDS = 1000;
const byId = (id) => document.getElementById(id);
const turns = { page: 0, panel: 0 };
let opener = null;
let pending = 0;

function tell(text) {
  byId("status").textContent = text;
}

// The page at a URL, or null if another has been asked for in the same place since.
async function fetchPage(url, place) {
  const turn = ++turns[place];
  const notice = setTimeout(() => tell("Working…"), 300);
  pending += 1;
  try {
    const text = await (await fetch(url)).text();
    return turn === turns[place] ? new DOMParser().parseFromString(text, "text/html") : null;
  } finally {
    pending -= 1;
    clearTimeout(notice);
    tell("");
  }
}

function prepare(root) {
  root.querySelectorAll("[data-complete]").forEach(complete);
  root.querySelector(".listing .marked")?.scrollIntoView({ block: "center" });
  for (const node of root.querySelectorAll(".machine .node.current")) {
    const graph = node.closest(".graph");
    graph.scrollLeft += node.getBoundingClientRect().left - graph.getBoundingClientRect().left - graph.clientWidth / 2;
  }
  const marked = root.querySelector(".matrix.marked");
  if (marked) marked.closest(".avm").scrollLeft = marked.offsetLeft - marked.closest(".avm").offsetLeft - 120;
}

// What the reader has folded, typed and focused outlasts the redrawing.
async function redraw() {
  const fresh = (await fetchPage(location.href, "page"))?.getElementById("page");
  if (!fresh) return;
  const page = byId("page");
  const focused = document.activeElement;
  const folds = (root) => [...root.querySelectorAll("details[data-path]")];
  const wasOpen = new Map(folds(page).map((each) => [each.dataset.path, each.open]));
  for (const each of folds(fresh)) each.open = wasOpen.get(each.dataset.path) ?? each.open;
  page.replaceWith(fresh);
  prepare(fresh);
  if (focused.id && !focused.isConnected) {
    if (focused.matches("input") && byId(focused.id)) byId(focused.id).value = focused.value;
    byId(focused.id)?.focus({ preventScroll: true });
  }
}

// The panel's address is the fragment of the page's, so that one URL has both.
function panelAddress() {
  const url = new URL(location.hash.slice(1), location.origin);
  return location.hash.startsWith("#/") && url.origin === location.origin ? url.href : null;
}

async function drawPanel() {
  const url = panelAddress();
  document.querySelectorAll(".chosen").forEach((link) => link.classList.remove("chosen"));
  if (url) {
    const content = (await fetchPage(url, "panel"))?.querySelector("main");
    if (!content) return;
    byId("detail").replaceChildren(...content.childNodes);
    byId("whole").href = url;
    const links = [...byId("page").querySelectorAll("a.aside")];
    (opener?.isConnected ? opener : links.find((link) => link.href === url))?.classList.add("chosen");
  } else {
    turns.panel += 1;
  }
  byId("panel").hidden = !url;
  byId("panel").scrollTop = 0;
  if (url) prepare(byId("detail"));
}

async function openPanel(address) {
  const url = new URL(address);
  history.pushState(null, "", `#${url.pathname}${url.search}`);
  await drawPanel();
  byId("panel").focus({ preventScroll: true });
}

function closePanel() {
  history.pushState(null, "", location.pathname + location.search);
  drawPanel();
  opener?.focus();
}

function stay(address) {
  history.pushState(null, "", address);
  drawPanel();
  return redraw();
}

document.addEventListener("click", (event) => {
  const target = event.target.closest("a.aside, a.stay, [data-fold], #close");
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (target.id === "close") return closePanel();
  if (target.matches(".stay")) return stay(target.href);
  if (target.matches(".aside")) {
    if (!target.closest("#panel")) opener = target;
    return openPanel(target.href);
  }
  for (const each of target.closest("section").querySelectorAll(".matrix details")) {
    each.open = target.dataset.fold === "open";
  }
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("#panel form.aside")) return;
  event.preventDefault();
  openPanel(`${form.action}?${new URLSearchParams(new FormData(form))}`);
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("select")) stay(`?${new URLSearchParams(new FormData(target.form))}`);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !byId("panel").hidden) return closePanel();
  if (event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = byId({ ArrowLeft: "back", ArrowRight: "on" }[event.key]);
  if (event.key === "/") byId("search").focus();
  else if (event.key === " " && event.target.role === "switch") event.target.click();
  else if (step) step.click();
  else return;
  event.preventDefault();
});

// The first analysis of a large lexicon has to compile it.
window.addEventListener("beforeunload", () => {
  pending += 1;
  setTimeout(() => tell("Working…"), 300);
});
window.addEventListener("pageshow", () => (pending = 0));

window.addEventListener("popstate", () => {
  opener = null;
  if (location.hash !== "#page") redraw().then(drawPanel);
});

async function watch() {
  try {
    const version = await (await fetch("/version")).text();
    const work = pending ? await (await fetch("/progress")).text() : "";
    if (!pending) tell("");
    else if (work) tell(`Working: ${work}`);
    if (!pending && version !== byId("page").dataset.version) {
      await redraw();
      await drawPanel();
    }
  } catch {
    tell("The workbench has stopped.");
  }
  setTimeout(watch, POLL_MILLISECONDS);
}

prepare(document);
drawPanel();
setTimeout(watch, POLL_MILLISECONDS);
