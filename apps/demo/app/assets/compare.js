const columns = [...document.querySelectorAll("[data-mode]")];

addEventListener("message", ({ source, data }) => {
  const column = columns.find((each) => each.querySelector("iframe").contentWindow === source);
  const cell = column?.querySelector(`[data-moment="${CSS.escape(data.moment)}"]`);
  if (cell) cell.textContent = `${Math.round(data.milliseconds)} ms`;
});

function run() {
  for (const column of columns) {
    for (const cell of column.querySelectorAll("[data-moment]")) cell.textContent = "…";
    // A new frame starts blank, whereas the old one would show its last page until the first byte.
    const frame = column.querySelector("iframe");
    frame.replaceWith(Object.assign(frame.cloneNode(), { src: frame.dataset.src }));
  }
}

document.querySelector("#again").addEventListener("click", run);
run();
