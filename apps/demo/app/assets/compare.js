const columns = [...document.querySelectorAll("[data-mode]")];

function start(column, query) {
  // A new frame starts blank, whereas the old one would show its last page until the first byte.
  const frame = column.querySelector("iframe");
  frame.replaceWith(Object.assign(frame.cloneNode(), { src: frame.dataset.src + query }));
}

addEventListener("message", ({ source, data: { way, moment, milliseconds } }) => {
  const column = columns.find((each) => each.querySelector("iframe").contentWindow === source);
  const cell = column?.querySelector(`[data-way="${CSS.escape(way)}"][data-moment="${CSS.escape(moment)}"]`);
  if (!cell) return;
  cell.textContent = `${Math.round(milliseconds)} ms`;
  if (way === "load" && moment === "allPanels") setTimeout(start, 500, column, "?start");
});

function run() {
  for (const column of columns) {
    for (const cell of column.querySelectorAll("[data-moment]")) cell.textContent = "…";
    start(column, "");
  }
}

document.querySelector("#again").addEventListener("click", run);
run();
