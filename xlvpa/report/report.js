// Adds the buttons that save a figure and copy a table. The report is whole without them.
const words = document.body.dataset;
const PNG_SCALE = 6;

function addButtons(holder, actions) {
  const bar = holder.appendChild(document.createElement("div"));
  bar.className = "buttons";
  for (const [label, act] of Object.entries(actions)) {
    const button = bar.appendChild(document.createElement("button"));
    button.textContent = label;
    button.addEventListener("click", async () => {
      button.textContent = await act().catch(() => words.failed) || label;
      setTimeout(() => { button.textContent = label; }, 2000);
    });
  }
}

function asSvg(figure) {
  const svg = figure.querySelector("svg").cloneNode(true);
  svg.setAttribute("width", svg.viewBox.baseVal.width);
  svg.setAttribute("height", svg.viewBox.baseVal.height);
  svg.setAttribute("xml:lang", document.documentElement.lang);
  return new XMLSerializer().serializeToString(svg);
}

async function asPng(figure) {
  const image = new Image(), canvas = document.createElement("canvas");
  image.src = "data:image/svg+xml;charset=utf-8," + encodeURIComponent(asSvg(figure));
  await image.decode();
  canvas.width = PNG_SCALE * image.width;
  canvas.height = PNG_SCALE * image.height;
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise(done => canvas.toBlob(done));
}

async function save(figure, ending, content) {
  const link = document.createElement("a");
  const caption = figure.querySelector("figcaption").textContent;
  link.download = caption.replace(/[\s\\/:*?"<>|.]+/g, " ").slice(0, 60).trim() + ending;
  link.href = URL.createObjectURL(await content);
  link.click();
}

async function copy(cells) {
  // The newer navigator.clipboard is refused by some browsers to a page opened from a file.
  const fill = event => {
    event.clipboardData.setData("text/plain", cells);
    event.preventDefault();
  };
  document.addEventListener("copy", fill, {once: true});
  if (!document.execCommand("copy")) {
    document.removeEventListener("copy", fill);
    await navigator.clipboard.writeText(cells);
  }
  return words.copied;
}

for (const figure of document.querySelectorAll("figure")) {
  addButtons(figure, {
    [words.png]: () => save(figure, ".png", asPng(figure)),
    [words.svg]: () => save(figure, ".svg", new Blob([asSvg(figure)], {type: "image/svg+xml"})),
  });
}
for (const table of document.querySelectorAll("[data-cells]")) {
  addButtons(table, {[words.copy]: () => copy(table.dataset.cells)});
}
