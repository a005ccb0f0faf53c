// Runs in a frame of the comparison, and tells the page around it when each part of the dashboard arrived.
const reported = new Set();

function report(moment, milliseconds = performance.now()) {
  if (reported.has(moment)) return;
  reported.add(moment);
  parent.postMessage({ moment, milliseconds }, location.origin);
}

report("firstByte", performance.getEntriesByType("navigation")[0].responseStart);

new MutationObserver(() => {
  const panels = document.querySelectorAll(".cards [data-loaded]").length;
  if (document.querySelector("h1")) report("heading");
  if (panels >= 2) report("twoPanels");
  if (panels === 4) report("allPanels");
}).observe(document, { childList: true, subtree: true });
