"use strict";

const SCREEN_ROWS = 300;
const PRINTED_ROWS = 6000;
const TAILS = { both: "two-sided", lower: "lower", upper: "upper" };

/** @typedef {Record<string, string>} Row */

/** @param {string} selector */
function find(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * @type {{name: string, symbol: string, columns: string[], rows: string[][], tails: string,
 *   rules: Row, fixed: number | null, falls: boolean, blocks: string, calculator: string}}
 */
const data = JSON.parse(find("#data").textContent || "");
/** @type {Record<string, string>} */
const designHeadings = {
  sizes: "Sizes",
  ties: "Ties",
  zeros: "Zeros",
  peak: "Peak",
  treatments: "Treatments",
  blocks: data.blocks,
  replicates: "Replicates",
};
const upperRows = data.rows.map((cells) =>
  Object.fromEntries(data.columns.map((name, i) => [name, cells[i]])));
const designColumns = data.columns.filter((name) => name in designHeadings);
const approximated = upperRows.some((row) => row.asymptotic_level);
const form = /** @type {HTMLFormElement} */ (find("#filter"));
let matches = upperRows;
let shown = SCREEN_ROWS;

/** @param {string} name */
function field(name) {
  return /** @type {HTMLSelectElement | null} */ (form.elements.namedItem(name));
}

function tails() {
  return field("tails")?.value || "upper";
}

/** @param {Element} parent @param {string} tag */
function append(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

/** @param {string} text */
function numbersIn(text) {
  return (text.match(/\d+/g) || []).map(Number);
}

/** @param {string} text */
function probability(text) {
  if (!text) return "";
  const p = Number(text);
  return p === 0 ? "0" : p < 0.001 ? p.toExponential(3) : p.toFixed(6);
}

/**
 * Without ties the distribution is symmetric, so the other tails follow from the upper.
 * @param {Row} row
 * @returns {Row}
 */
function withTails(row) {
  if (tails() === "upper") return row;
  const mirror = (/** @type {string} */ text) =>
    text === "inf" ? "-inf" : text && `${+(2 * Number(row.centre) - Number(text)).toFixed(10)}`;
  if (tails() === "lower") {
    return { ...row, critical: mirror(row.critical),
      asymptotic_critical: mirror(row.asymptotic_critical) };
  }
  const twice = (/** @type {string} */ text) => text && `${2 * Number(text)}`;
  return { ...row, lower_critical: mirror(row.critical), alpha: twice(row.alpha), p: twice(row.p),
    asymptotic_level: twice(row.asymptotic_level) };
}

function hasBothTails() {
  return data.rules[tails()] === data.rules.both;
}

/** The large-sample value's true level against alpha. @param {Row} row */
function levelError(row) {
  const percent = 100 * (Number(row.asymptotic_level) / Number(row.alpha) - 1);
  return `${percent < 0 ? "\u2212" : "+"}${Math.abs(percent).toFixed(1)}%`;
}

/** @param {Element} line @param {Row} row */
function fillLine(line, row) {
  for (const name of designColumns) append(line, "td", row[name].replace(/ /g, ", "), "words");
  const place = new URLSearchParams([...designColumns, "alpha"].map((name) => [name, row[name]]));
  if (field("tails")) place.set("tails", tails());
  append(append(line, "td"), "a", row.alpha).setAttribute("href", `#${place}`);
  if (hasBothTails()) append(line, "td", row.lower_critical || "none", "critical");
  append(line, "td", row.critical || "none", "critical");
  append(line, "td", probability(row.p) + (row.method === "exact" ? "" : ` (${row.method})`));
  if (!row.asymptotic_level) return;
  append(line, "td", Number(row.asymptotic_critical).toFixed(4), "extra");
  append(line, "td", probability(row.asymptotic_level), "extra");
  const liberal = Number(row.asymptotic_level) > Number(row.alpha);
  append(line, "td", levelError(row), liberal ? "extra liberal" : "extra");
}

function renderHeadings() {
  const line = document.createElement("tr");
  for (const name of designColumns) append(line, "th", designHeadings[name], "words");
  const values = hasBothTails() ? ["Lower", "Upper"] : ["Critical"];
  const headings = ["Alpha", ...values.map((word) => `${word} ${data.symbol}`), "Attained level"];
  for (const heading of headings) append(line, "th", heading);
  const extras = approximated ? ["Large-sample value", "Its true level", "Off alpha by"] : [];
  for (const heading of extras) append(line, "th", heading, "extra");
  find("thead").replaceChildren(line);
}

/** The filter's fields that are filled in. */
function chosen() {
  const entries = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  return new URLSearchParams(entries.filter(([, value]) => value !== ""));
}

function offerToCompute() {
  const status = find("#status");
  status.textContent = "No row matches. ";
  if (!data.calculator) return status.append("The exactrank program computes other designs.");
  const design = chosen();
  design.delete("tails");
  design.set("statistic", data.name);
  if (design.has("sizes")) design.set("sizes", numbersIn(design.get("sizes") || "").join());
  if (field("tails")) {
    const side = (tails() === "lower") === data.falls ? "greater" : "less";
    design.set("alternative", tails() === "both" ? "two-sided" : side);
  }
  append(status, "a", "Compute this design now.")
    .setAttribute("href", `${data.calculator}#${design}`);
}

/** @param {number} limit */
function render(limit) {
  const body = document.createElement("tbody");
  matches.slice(0, limit).forEach((row, i) => {
    const first = i === 0 || designColumns.some((name) => row[name] !== matches[i - 1][name]);
    fillLine(append(body, "tr", "", first ? "first" : ""), row);
  });
  find("tbody").replaceWith(body);
  find("#more").hidden = matches.length <= limit;
  find("#status").textContent =
    `${Math.min(limit, matches.length)} of ${matches.length} matching rows.`;
  if (matches.length === 0) offerToCompute();
}

/**
 * The typed sizes, in any order that has the same distribution; then the designs that begin so.
 * @param {Row[]} candidates @param {number[]} typed
 */
function matchSizes(candidates, typed) {
  const key = (/** @type {number[]} */ sizes) => {
    const fixed = data.fixed ?? sizes.length;
    return [...sizes.slice(0, fixed), ...sizes.slice(fixed).sort((a, b) => a - b)].join();
  };
  return [
    ...candidates.filter((row) => key(numbersIn(row.sizes)) === key(typed)),
    ...candidates.filter((row) => row.sizes.startsWith(`${typed.join(" ")} `)),
  ];
}

/** @param {string} alpha The level to choose, if these tails have it. */
function applyFilter(alpha) {
  matches = upperRows.map(withTails);
  const levels = [...new Set(matches.map((row) => row.alpha))];
  field("alpha")?.replaceChildren(new Option("all", ""),
    ...levels.map((level) => new Option(level, level, false, level === alpha)));
  for (const [name, value] of chosen()) {
    const typed = numbersIn(value);
    if (typed.length === 0) continue;
    const wanted = name === "alpha" ? value : typed.join(" ");
    matches = name === "sizes"
      ? matchSizes(matches, typed)
      : matches.filter((row) => row[name] === wanted);
  }
  find(".rule").textContent = data.rules[tails()];
  renderHeadings();
  render((shown = SCREEN_ROWS));
}

/** The address holds the filter, so that it outlasts Back and can be passed on. */
function filterFromAddress() {
  const place = new URLSearchParams(location.hash.slice(1));
  for (const name of [...designColumns, "tails"]) {
    const own = field(name);
    if (own) own.value = place.get(name) || (name === "tails" ? data.tails : "");
  }
  applyFilter(place.get("alpha") || "");
}

function filterFromForm() {
  applyFilter(field("alpha")?.value || "");
  history.replaceState(null, "", `#${chosen()}`);
}

function download() {
  const names = Object.keys(matches[0] || {}).filter((name) => name !== "centre");
  const lines = [names, ...matches.map((row) => names.map((name) => row[name]))];
  const file = new Blob(lines.map((cells) => `${cells.join()}\n`), { type: "text/csv" });
  const link = { href: URL.createObjectURL(file), download: `${data.name}.csv` };
  Object.assign(document.createElement("a"), link).click();
}

function buildControls() {
  for (const name of designColumns) {
    const input = append(append(form, "label", designHeadings[name]), "input");
    const example = upperRows.at(-1)?.[name].replace(/ /g, ", ") ?? "";
    Object.assign(input, { name, type: "search", placeholder: `e.g. ${example}` });
  }
  if (data.columns.includes("centre")) {
    const select = append(append(form, "label", "Tails"), "select");
    select.setAttribute("name", "tails");
    select.append(...Object.entries(TAILS).map(([value, text]) => new Option(text, value)));
  }
  append(append(form, "label", "Alpha"), "select").setAttribute("name", "alpha");
  find("#about-approximation").hidden = !approximated;
}

buildControls();
form.addEventListener("input", filterFromForm);
form.addEventListener("change", (event) => {
  if (event.target instanceof HTMLSelectElement) filterFromForm();
});
form.addEventListener("submit", (event) => event.preventDefault());
find("#more").addEventListener("click", () => render((shown += SCREEN_ROWS)));
find("#download").addEventListener("click", download);
window.addEventListener("hashchange", filterFromAddress);
window.addEventListener("beforeprint", () => render(PRINTED_ROWS));
window.addEventListener("afterprint", () => render(shown));
filterFromAddress();
