// Runs in the browser: opens each page in a frame and lists what is wrong with it.

const VIEWS = [
  { width: 320, scheme: "dark" },
  { width: 1280, scheme: "light" },
];
const LEAST_CONTRAST = 4.5; // WCAG's level AA
const SMALLEST_TEXT = 7.5; // pixels

function* overflow(page) {
  const root = page.documentElement;
  if (root.scrollWidth > root.clientWidth) yield `overflow: ${root.scrollWidth} pixels wide`;
  for (const cell of page.querySelectorAll(".list td")) {
    const isCut = cell.getBoundingClientRect().right > root.clientWidth || cell.scrollWidth > cell.clientWidth + 1;
    if (isCut) yield `cut off: ${cell.textContent}`;
  }
  // Only on a narrow screen may a table scroll by itself.
  for (const box of root.clientWidth > 1000 ? page.querySelectorAll(".scroll") : []) {
    if (box.scrollWidth > box.clientWidth) yield `hidden columns: ${box.querySelector("tr").textContent}`;
  }
}

function* labels(page) {
  for (const plot of page.querySelectorAll("svg.plot")) {
    const frame = plot.getBoundingClientRect();
    const texts = [...plot.querySelectorAll("text")];
    const boxes = texts.map((text) => text.getBoundingClientRect());
    const scale = frame.width / plot.viewBox.baseVal.width;
    for (const [index, box] of boxes.entries()) {
      const words = texts[index].textContent;
      const outside = Math.max(
        frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom);
      if (outside > 0.5) yield `clipped: ${words}`;
      const size = parseFloat(page.defaultView.getComputedStyle(texts[index]).fontSize) * scale;
      if (size < SMALLEST_TEXT) yield `tiny: ${words}`;
      const other = boxes.slice(0, index).findIndex((earlier) => overlap(box, earlier));
      if (other >= 0) yield `overlapping: ${words} and ${texts[other].textContent}`;
    }
  }
}

function overlap(a, b) {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.5;
}

function* marks(page) {
  for (const path of page.querySelectorAll("path")) {
    if (/NaN|inf/.test(path.getAttribute("d"))) yield `broken path: ${path.getAttribute("class")}`;
    const style = page.defaultView.getComputedStyle(path);
    if (style.fill === "none" && style.stroke === "none") yield `unpainted: ${path.getAttribute("class")}`;
  }
}

// The page's policy would block a request, so look for anything that could ask for one.
function* requests(page) {
  for (const element of page.querySelectorAll("*")) {
    if (element.matches("script, img, image, iframe, object, embed, link")) yield `foreign element: ${element.localName}`;
    for (const { name, value } of element.attributes) {
      if (name.startsWith("on")) yield `handler: ${name}`;
      if (/^(src|srcset|href|xlink:href)$/.test(name) && !/^(#|geo:)/.test(value)) yield `request: ${value}`;
    }
  }
  for (const sheet of page.styleSheets) {
    for (const rule of sheet.cssRules) if (/url\(|@import/.test(rule.cssText)) yield `request: ${rule.cssText}`;
  }
  for (const entry of page.defaultView.performance.getEntriesByType("resource")) yield `request: ${entry.name}`;
}

function luminance(colour) {
  const [red, green, blue] = colour.match(/[\d.]+/g).map((channel) => (channel / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function* colours(page, scheme) {
  const style = (element) => page.defaultView.getComputedStyle(element);
  const paper = luminance(style(page.body).backgroundColor);
  if ((paper < 0.5) !== (scheme === "dark")) yield "wrong theme";
  for (const element of page.querySelectorAll("text, p, td, a")) {
    const ink = luminance(style(element)[element.localName === "text" ? "fill" : "color"]);
    const contrast = (Math.max(ink, paper) + 0.05) / (Math.min(ink, paper) + 0.05);
    if (contrast < LEAST_CONTRAST) yield `faint: ${element.textContent}`;
  }
}

async function open(file, { width, scheme }) {
  const frame = document.createElement("iframe");
  // A frame's page takes its preferred scheme from the frame.
  frame.style = `width: ${width}px; height: 800px; border: 0; color-scheme: ${scheme}`;
  frame.src = file;
  await new Promise((loaded) => {
    frame.onload = loaded;
    document.body.append(frame);
  });
  const page = frame.contentDocument;
  for (const details of page.querySelectorAll("details")) details.open = true;
  for (const section of page.querySelectorAll("section")) section.style.contentVisibility = "visible";
  return page;
}

async function audit(files) {
  const results = [];
  for (const file of files) {
    const result = { faults: [] };
    for (const view of VIEWS) {
      const page = await open(file, view);
      for (const check of [overflow, labels, marks, requests, colours]) {
        for (const fault of check(page, view.scheme)) result.faults.push(`${file}, ${view.width} ${view.scheme}: ${fault}`);
      }
      result.plots = page.querySelectorAll("svg.plot").length;
      result.text = page.body.textContent;
    }
    results.push(result);
  }
  // Escaped so that the dumped page holds the JSON as it is.
  const escape = (sign) => "\\u" + sign.charCodeAt(0).toString(16).padStart(4, "0");
  document.body.textContent = JSON.stringify(results).replace(/[<>&\u00a0]/g, escape);
}
