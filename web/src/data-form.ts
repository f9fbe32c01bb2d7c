// From the user's data and question to a test.
import { drawingOf, faultOf } from "./answers";
import type { Work } from "./commands";
import { concernsData, Controls, type Described, nameOf } from "./controls";
import { button, byId, make, notesOf, scroller } from "./dom";
import { type Engine, Refusal } from "./engine";
import { EXAMPLES } from "./examples";
import type { Answer, Files, Statistic } from "./messages";
import { hasOwnTest, isValue, proposedTest, type Question, type Reading } from "./proposal";
import { requestOf, type Runner } from "./runner";

const MOST_BYTES = 100 * 2 ** 20;
const SHOWN_GROUPS = 12;
const SHOWN_VALUES = 6;
const PLAIN_OPTIONS = ["alternative", "alpha", "control", "order", "peak", "null_shift",
  "event", "cluster"];

function previewOf(reading: Reading): HTMLElement[] {
  const { labels, cells, censored, categories, description, notes } = reading;
  const line = (tag: "th" | "td", ...texts: string[]) =>
    make("tr", {}, ...texts.map((text) => make(tag, {}, text)));
  const rows = labels.slice(0, SHOWN_GROUPS).map((label, j) => {
    const marks = censored?.flatMap((block) => block[j]);
    const values = cells.flatMap((block) => block[j]).flatMap((value, i) =>
      isValue(value) ? [`${categories[value - 1] ?? value}${marks?.[i] ? "+" : ""}`] : []);
    const first = values.slice(0, SHOWN_VALUES);
    return line("td", label, first.join(", ") + (values.length > SHOWN_VALUES ? ", …" : ""));
  });
  const table = make("table", {}, line("th", "Name", "Its first values"), ...rows);
  return [make("p", {}, description.join(" ")), scroller(table, "The groups"), ...notesOf(notes)];
}

export class DataForm {
  readonly form = byId<HTMLFormElement>("data-form");
  private readonly cells = byId<HTMLTextAreaElement>("cells");
  private readonly test = byId<HTMLSelectElement>("test");
  private readonly reading: Controls;
  private readonly options: Controls;
  private file?: File;
  private read?: Reading;
  /** The test is the user's own choice, and no longer follows the question. */
  private chosen = false;
  /** Each new reading makes the earlier ones stale. */
  private readings = 0;
  private pending: Promise<void> = Promise.resolve();

  constructor(private readonly engine: Engine, private readonly runner: Runner,
    private readonly statistics: Statistic[], described: Described[]) {
    const placeOf = (own: Described) => byId(PLAIN_OPTIONS.includes(own.name)
      ? "test-options" : concernsData(own) ? "reading-options" : "more-test-options");
    this.reading = new Controls(described.filter(concernsData), placeOf);
    this.options = new Controls(described.filter((own) => !concernsData(own)), placeOf);
    this.test.append(...statistics.map(({ title, name }) => new Option(title, name)));
    byId("example").append(new Option("Choose one", ""),
      ...Object.keys(EXAMPLES).map((name) => new Option(name)));
    this.listen();
    this.propose();
  }

  private get statistic(): Statistic {
    return this.statistics[this.test.selectedIndex];
  }

  private radios(name: string): RadioNodeList {
    return this.form.elements.namedItem(name) as RadioNodeList;
  }

  private listen() {
    let typing = 0;
    this.cells.oninput = () => {
      if (this.file || this.cells.value === "") this.reading.clear();
      this.file = undefined;
      byId<HTMLInputElement>("file").value = "";
      this.runner.clear();
      clearTimeout(typing);
      typing = setTimeout(() => this.reread(), 300);
    };
    this.cells.onpaste = () => this.reading.clear();
    this.form.onchange = ({ target }) => this.changed(target as HTMLInputElement);
    this.form.onsubmit = (event) => {
      event.preventDefault();
      clearTimeout(typing);
      void this.run();
    };
    document.ondragover = (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      this.form.classList.add("dropping");
    };
    document.ondragleave = () => this.form.classList.remove("dropping");
    document.ondrop = (event) => {
      this.form.classList.remove("dropping");
      const files = event.dataTransfer?.files;
      if (!files?.length) return;
      event.preventDefault();
      location.hash = "data";
      this.changed(Object.assign(byId<HTMLInputElement>("file"), { files }));
    };
  }

  private changed(field: HTMLInputElement) {
    if (field.id === "cells") return;
    this.runner.clear();
    if (field.id === "file" || (field.id === "example" && field.value)) {
      this.file = field.files?.[0];
      this.cells.value = "";
      this.reading.clear();
      this.chosen = false;
    }
    const example = field.id === "example" && EXAMPLES[field.value];
    if (example) {
      this.cells.value = example.text.replaceAll(",", "\t");
      this.radios("layout").value = example.layout;
      this.radios("question").value = example.question;
      byId<HTMLInputElement>("file").value = "";
    }
    if (field.type === "radio") this.chosen = false;
    if (field.id === "test") {
      this.chosen = true;
      if (!this.statistic.takes_blocks) {
        this.radios("layout").value = this.statistic.two_way ? "matched" : "independent";
      }
      this.describeTest();
    }
    if (field.name === "question") this.propose();
    if (this.options.field(field.name) !== field) this.reread();
  }

  private propose() {
    const before = this.test.value;
    const matched = this.radios("layout").value === "matched";
    const question = this.radios("question").value as Question;
    if (!this.chosen) this.test.value = proposedTest(question, matched, this.read);
    if (this.test.value !== before || !byId("purpose").textContent) this.describeTest();
    const labels = this.read?.labels ?? [];
    if (this.read) {
      this.reading.offer("control", [["the first group", ""],
        ...labels.map((label): [string, string] => [label, label])]);
    }
  }

  private describeTest() {
    const own = this.statistic;
    byId("purpose").textContent = `${this.chosen ? "" : "Proposed for your data and question. "}` +
      `It asks: ${own.purpose} ${own.definition}`;
    const subject = own.has_control ? "the others are" : own.comparison ? "later groups are"
      : own.alternatives[0] === "two-sided" ? "the first group is" : "later groups are";
    const plain = !own.needs_peak && !own.takes_blocks && own.name !== "mack-wolfe-unknown";
    this.options.offerAlternatives(own, own.correlation
      ? { greater: "they rise together", less: "one falls as the other rises" }
      : plain || own.has_control ? { greater: `${subject} higher`, less: `${subject} lower` } : {});
    this.reading.show("event", own.takes_censored);
    this.reading.show("event_counts", own.takes_censored);
    this.reading.show("cluster", !own.correlation);
    this.reading.show("paired", own.takes_blocks);
    this.options.show("variance", own.takes_censored);
    this.options.show("peak", own.needs_peak);
    this.options.show("null_shift", own.two_groups || own.strata);
    this.reading.show("control", own.has_control);
    this.reading.show("order", own.has_control || own.alternatives.length > 1);
  }

  private async source(): Promise<{ file: string; files: Files } | undefined> {
    if (!this.file && this.cells.value.trim() === "") return undefined;
    if (this.file && this.file.size > MOST_BYTES) {
      throw new Refusal({ kind: "limit", error: "This file is larger than 100 MB." });
    }
    const file = this.file ? nameOf(this.file) : "data.txt";
    const bytes = this.file ? new Uint8Array(await this.file.arrayBuffer())
      : new TextEncoder().encode(this.cells.value);
    return { file, files: { ...(await this.reading.files()), [file]: bytes } };
  }

  /** Matched data are read for the test that takes any cells, or else as differences. */
  private async readData(): Promise<Reading | undefined> {
    const source = await this.source();
    if (!source) return undefined;
    const read = (statistic: string) => this.engine.call<Reading>(
      { command: "read", statistic, file: source.file, ...this.reading.values() }, source.files);
    if (this.chosen) return read(this.test.value);
    const question = this.radios("question").value as Question;
    const matched = this.radios("layout").value === "matched";
    if (hasOwnTest(question)) return read(proposedTest(question, matched));
    if (!matched) return read("kruskal-wallis");
    return read("van-elteren").catch(() => read("sign"));
  }

  private reread() {
    const turn = ++this.readings;
    const show = (read: Reading | undefined, elements: HTMLElement[]) => {
      if (turn !== this.readings) return;
      this.read = read;
      byId("reading").replaceChildren(...elements);
      this.propose();
    };
    this.pending = this.readData().then((read) => show(read, read ? previewOf(read) : []),
      (error) => show(undefined, [faultOf(error instanceof Refusal ? error.failure
        : { kind: "input", error: "The file could not be opened; choose it again." },
      (options) => this.takeAdvice(options))]));
  }

  private takeAdvice(advice: Record<string, string[]>) {
    for (const [name, values] of Object.entries(advice)) {
      const controls = this.reading.field(name) ? this.reading : this.options;
      const field = controls.field(name);
      controls.show(name, true);
      field?.closest("details")?.setAttribute("open", "");
      if (values.length === 0 && field?.type !== "checkbox") return field?.focus();
      controls.set(name, values);
    }
    this.runner.clear();
    this.reread();
    this.test.focus({ preventScroll: true });
  }

  private async run() {
    this.runner.clear();
    this.reread();
    await this.pending;
    const source = this.read && (await this.source());
    if (!source) {
      if (!byId("reading").hasChildNodes()) byId("reading").append("First give your data.");
      return this.cells.focus();
    }
    const work: Work = {
      command: "test", statistic: this.test.value, file: source.file,
      reading: this.reading.values(), options: this.options.values(),
      blocked: this.statistic.two_way || this.read?.blocks.length !== 0,
      censored: this.read?.censored !== undefined, correlation: this.statistic.correlation,
    };
    const job = { works: [work], files: source.files, takeAdvice: this.takeAdvice.bind(this) };
    const title = this.statistic.comparison ? "the diagram of pairs" : "the null distribution";
    const plot = async () => {
      const request = requestOf(work, { attach: ["plot"] });
      const { attachments } = await this.engine.call<Answer>(request, source.files);
      return drawingOf(attachments.plot, "plot", `This is ${title}.`);
    };
    const offer = button(`Draw ${title}`, () => this.runner.run({ ...job, extras: plot }));
    await this.runner.run({ ...job, extras: async () => [offer] });
  }
}
