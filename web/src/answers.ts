// An answer or a refusal, as elements of the page.
import { commandsOf, type Work } from "./commands";
import { titleOf } from "./controls";
import { button, make, notesOf, scroller } from "./dom";
import type { Answer, Failure } from "./messages";

/** A figure's 85 mm at 600 dots an inch. */
const PNG_WIDTH = 2008;

function save(content: Blob, name: string) {
  const href = URL.createObjectURL(content);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function savePng(image: HTMLImageElement, svg: string, name: string) {
  const [width, height] = (/viewBox="0 0 (\S+) (\S+)"/.exec(svg) ?? []).slice(1).map(Number);
  const scale = Math.min(PNG_WIDTH / width, 8000 / height); // Phones refuse a larger canvas.
  const canvas = make("canvas", { width: width * scale, height: height * scale });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((content) => content && save(content, name));
}

export function drawingOf(svg: string, name: "figure" | "plot", alt: string): HTMLElement[] {
  const src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  const image = make("img", { src, alt, className: name });
  return [image, make("div", { className: "row" },
    button("Download SVG", () => save(new Blob([svg], { type: "image/svg+xml" }), `${name}.svg`)),
    button("Download PNG", () => savePng(image, svg, `${name}.png`)))];
}

export function reportOf(answer: Answer): HTMLElement {
  const { attachments, notes, sentence, methods_sentence, results_sentence } = answer;
  // The engine has escaped every label in this.
  const report = make("div", { innerHTML: attachments.html });
  for (const table of report.querySelectorAll("table")) {
    table.replaceWith(scroller(table.cloneNode(true) as Element, "A table of results"));
  }
  if (sentence) {
    const finding = report.children[1];
    finding.className = "finding";
    const use = report.lastElementChild?.textContent?.split(":")[0] ?? "";
    report.lastElementChild?.remove();
    const copy = button("Copy the sentence", () => navigator.clipboard.writeText(sentence));
    const figure = attachments.figure ? drawingOf(attachments.figure, "figure",
      `The values of each group. ${finding.textContent}`) : [];
    const parts = methods_sentence && results_sentence
      ? [`${methods_sentence} `, make("br", {}), make("br", {}), results_sentence] : [sentence];
    finding.after(...notesOf(notes), ...figure, make("h3", {}, use),
      make("p", { id: "sentence" }, ...parts), copy, make("h3", {}, "In detail"));
  } else {
    report.append(...notesOf(notes));
  }
  // The mark at the start tells Excel that the text is UTF-8.
  const csv = new Blob(["\uFEFF", attachments.csv], { type: "text/csv" });
  report.append(button("Download CSV", () => save(csv, "result.csv")));
  return report;
}

export function codeOf(works: Work[]): HTMLElement {
  const commands = works.map(commandsOf);
  const code = Object.keys(commands[0]).flatMap((language) => [make("b", {}, language),
    make("pre", {}, commands.map((own) => own[language]).join("\n"))]);
  const summary = make("summary", {}, "The same on the command line, in Python and in R");
  return make("details", { className: "code" }, summary, ...code);
}

/** With no values, the option's control is to be shown, for the user to fill in. */
export type TakeAdvice = (options: Record<string, string[]>) => void;

export function faultOf({ error, kind, choices = [], advice = [] }: Failure, take: TakeAdvice) {
  const more = kind === "limit" ? "\nA browser has one core and under 1 GB for this. The " +
    "installed program can go further, and so can another method under the options." : "";
  const fault = make("div", { className: "fault", role: "alert" }, error + more);
  for (const { meaning, options } of choices) fault.append(button(meaning, () => take(options)));
  for (const options of advice) {
    const [[name, values]] = Object.entries(options);
    const text = values.length > 0 ? `${titleOf(name)}: ${values.join(", ")}` : `${titleOf(name)}…`;
    fault.append(button(text, () => take(options)));
  }
  return fault;
}
