// The power of a design, or the sizes that give a power.
import { drawingOf } from "./answers";
import type { Work } from "./commands";
import { concernsData, Controls, type Described } from "./controls";
import { button, byId } from "./dom";
import type { Engine } from "./engine";
import type { Answer, Options, Statistic } from "./messages";
import { requestOf, type Runner } from "./runner";

const PLAIN_OPTIONS = ["shifts", "distribution", "correlation", "target", "sizes", "blocks", "peak",
  "alternative", "alpha"];
const LEFT_OUT = ["layout", "curve", "memory"];
const LISTS = ["sizes", "ratio", "shifts", "spreads", "hazards"];

export class PowerForm {
  readonly form = byId<HTMLFormElement>("power-form");
  private readonly select = byId<HTMLSelectElement>("power-test");
  private readonly controls: Controls;

  constructor(private readonly engine: Engine, private readonly runner: Runner,
    private readonly statistics: Statistic[], private readonly described: Described[]) {
    const place = ({ name }: Described) => (PLAIN_OPTIONS.indexOf(name) + 1) || Infinity;
    this.controls = new Controls(
      described.filter(({ name }) => !LEFT_OUT.includes(name))
        .sort((a, b) => Math.sign(place(a) - place(b)) || 0),
      (own) => byId(PLAIN_OPTIONS.includes(own.name) ? "power-options"
        : concernsData(own) || own.name === "pilot" ? "pilot-options" : "more-power-options"));
    this.select.append(...statistics.map(({ title, name }) => new Option(title, name)));
    this.select.value = "mann-whitney";
    this.describe();
    this.form.onchange = ({ target }) => target === this.select && this.describe();
    this.form.oninput = () => runner.clear();
    this.form.onsubmit = (event) => {
      event.preventDefault();
      void this.run();
    };
  }

  private describe() {
    const own = this.statistics[this.select.selectedIndex];
    byId("power-purpose").textContent = own.purpose;
    const inBlocks = own.two_way || own.correlation;
    const shown = {
      sizes: !inBlocks, ratio: !inBlocks, blocks: inBlocks, peak: own.needs_peak,
      treatments: false, replicates: own.replicated, correlation: own.correlation,
      shifts: !own.correlation, distribution: !own.correlation,
    };
    for (const [name, applies] of Object.entries(shown)) this.controls.show(name, applies);
    this.controls.offerAlternatives(own);
  }

  private async run() {
    const list = (text: unknown) => String(text).trim().split(/[\s,;]+/);
    const options: Options = {};
    const reading: Options = {};
    for (const [name, value] of Object.entries(this.controls.values())) {
      const ofFile = this.described.some((own) => own.name === name && concernsData(own));
      (ofFile ? reading : options)[name] = LISTS.includes(name) ? list(value)
        : name === "categories" ? String(value).split("/").map((row) => list(row).join()) : value;
    }
    const { name, two_way: blocked, correlation } = this.statistics[this.select.selectedIndex];
    const work: Work =
      { command: "power", statistic: name, options, reading, blocked, correlation };
    const files = await this.controls.files();
    const takeAdvice = (advice: Options) => {
      for (const [name, values] of Object.entries(advice)) {
        this.controls.field(name)?.closest("details")?.setAttribute("open", "");
        this.controls.set(name, values as string[]);
        this.controls.field(name)?.focus();
      }
    };
    const job = { works: [work], files, takeAdvice };
    const plot = async () => {
      const request = requestOf(work, { attach: ["plot"] });
      const { attachments } = await this.engine.call<Answer>(request, files);
      return drawingOf(attachments.plot, "plot", "The power against the size.");
    };
    const offer =
      button("Draw power against size", () => this.runner.run({ ...job, extras: plot }));
    await this.runner.run({ ...job, extras: async () => [offer] });
  }
}
