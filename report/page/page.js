"use strict";

const SCREEN_ROWS = 300;
const PRINTED_ROWS = 6000;
const DESIGN_HEADINGS = {
  sizes: "Sizes",
  ties: "Ties",
  peak: "Peak",
  treatments: "Treatments",
  blocks: "Blocks",
  replicates: "Replicates",
};

const data = JSON.parse(document.getElementById("data").textContent);
const rows = data.rows.map((cells) =>
  Object.fromEntries(data.columns.map((name, i) => [name, cells[i]])));
const designColumns = data.columns.filter((name) => name in DESIGN_HEADINGS);
const approximated = rows.some((row) => row.asymptotic_level);
const form = document.getElementById("filter");
const more = document.getElementById("more");
let matches = rows;
let reordered = false;
let shown = SCREEN_ROWS;

function append(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

function numbersIn(text) {
  return (text.match(/\d+/g) || []).map(Number);
}

function probability(text) {
  if (!text) return "";
  const p = Number(text);
  return p === 0 ? "0" : p < 0.001 ? p.toExponential(3) : p.toFixed(6);
}

/** The large-sample value's true level against alpha. */
function levelError(row) {
  const percent = 100 * (row.asymptotic_level / row.alpha - 1);
  return `${percent < 0 ? "\u2212" : "+"}${Math.abs(percent).toFixed(1)}%`;
}

function cellsOf(row) {
  const cells = designColumns.map((name) => [row[name].replace(/ /g, ", "), "words"]);
  cells.push([row.alpha], [row.critical || "none", "critical"], [probability(row.p)]);
  if (approximated && row.asymptotic_level) {
    const liberal = Number(row.asymptotic_level) > Number(row.alpha) ? "liberal" : "";
    cells.push([Number(row.asymptotic_critical).toFixed(4)], [probability(row.asymptotic_level)]);
    cells.push([levelError(row), liberal]);
  }
  return cells;
}

function render(limit) {
  const body = document.createElement("tbody");
  matches.slice(0, limit).forEach((row, i) => {
    const first = i === 0 || designColumns.some((name) => row[name] !== matches[i - 1][name]);
    const line = append(body, "tr", "", first ? "first" : "");
    for (const [text, className] of cellsOf(row)) append(line, "td", text, className);
  });
  document.querySelector("tbody").replaceWith(body);
  more.hidden = matches.length <= limit;
  document.getElementById("status").textContent =
    matches.length === 0
      ? "No row matches. The exactrank program computes designs that are not listed."
      : `${Math.min(limit, matches.length)} of ${matches.length} matching rows.` +
        (reordered ? " Listed in another order: check that this test allows it." : "");
}

/** Designs that begin with the typed sizes; failing those, the same sizes in any order. */
function matchSizes(candidates, typed) {
  const prefix = `${typed.join(" ")} `;
  const leading = candidates.filter((row) => `${row.sizes} `.startsWith(prefix));
  const exact = leading.filter((row) => `${row.sizes} ` === prefix);
  const sorted = (sizes) => [...sizes].sort((a, b) => a - b).join(" ");
  const permuted = exact.length > 0
    ? []
    : candidates.filter((row) => sorted(row.sizes.split(" ")) === sorted(typed));
  reordered = permuted.length > 0;
  return [...permuted, ...leading];
}

function applyFilter() {
  reordered = false;
  matches = rows;
  for (const field of form.elements) {
    const typed = numbersIn(field.value);
    if (typed.length === 0) continue;
    const wanted = field.name === "alpha" ? field.value : typed.join(" ");
    matches = field.name === "sizes"
      ? matchSizes(matches, typed)
      : matches.filter((row) => row[field.name] === wanted);
  }
  shown = SCREEN_ROWS;
  render(shown);
}

function buildControls() {
  for (const name of designColumns) {
    const input = append(append(form, "label", DESIGN_HEADINGS[name]), "input");
    const example = rows.length > 0 ? rows[rows.length - 1][name].replace(/ /g, ", ") : "";
    Object.assign(input, { name, type: "search", placeholder: `e.g. ${example}` });
  }
  const select = append(append(form, "label", "Alpha"), "select");
  select.name = "alpha";
  append(select, "option", "all");
  for (const alpha of new Set(rows.map((row) => row.alpha))) append(select, "option", alpha);

  const line = append(document.querySelector("thead"), "tr");
  for (const name of designColumns) append(line, "th", DESIGN_HEADINGS[name], "words");
  const headings = ["Alpha", `Critical ${data.symbol}`, "Attained level"];
  if (approximated) headings.push("Large-sample value", "Its true level", "Off alpha by");
  for (const heading of headings) append(line, "th", heading);
  document.getElementById("about-approximation").hidden = !approximated;
}

buildControls();
form.addEventListener("input", applyFilter);
form.elements.alpha.addEventListener("change", applyFilter);
form.addEventListener("submit", (event) => event.preventDefault());
more.addEventListener("click", () => render((shown += SCREEN_ROWS)));
window.addEventListener("beforeprint", () => render(PRINTED_ROWS));
window.addEventListener("afterprint", () => render(shown));
render(shown);
