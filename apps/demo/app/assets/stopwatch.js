// Runs in a frame of the comparison, and tells the page around it when each part of the dashboard arrived.
const way = location.search === "?start" ? "click" : "load";
const reported = new Set();
let startedAt = 0;

function report(moment, time = performance.now()) {
  if (reported.has(moment)) return;
  reported.add(moment);
  parent.postMessage({ way, moment, milliseconds: time - startedAt }, location.origin);
}

function click() {
  startedAt = performance.now();
  document.querySelector("a").click();
}

if (way === "load") report("firstByte", performance.getEntriesByType("navigation")[0].responseStart);
else addEventListener("turbo:load", () => setTimeout(click), { once: true });
addEventListener("turbo:before-fetch-response", () => report("firstByte"));

new MutationObserver(() => {
  const panels = document.querySelectorAll(".cards [data-loaded]").length;
  if (document.querySelector("h1")) report("heading");
  if (panels >= 2) report("twoPanels");
  if (panels === 4) report("allPanels");
}).observe(document, { childList: true, subtree: true });
