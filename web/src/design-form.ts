// Critical values and p for a design, which the page's address holds.
import { drawingOf } from "./answers";
import type { Work } from "./commands";
import { Controls, type Described } from "./controls";
import { byId } from "./dom";
import type { Engine } from "./engine";
import type { Answer, Options, Statistic } from "./messages";
import { requestOf, type Runner, withoutMethod } from "./runner";

const PLAIN_OPTIONS = ["sizes", "peak", "treatments", "blocks", "replicates", "values",
  "alternative", "alpha", "at"];
/** Ranges of designs are what the published tables are for. */
const LEFT_OUT = ["groups", "max_size", "equal", "one_sided"];

export class DesignForm {
  readonly form = byId<HTMLFormElement>("design-form");
  private readonly select = byId<HTMLSelectElement>("statistic");
  private readonly controls: Controls;

  constructor(private readonly engine: Engine, private readonly runner: Runner,
    private readonly statistics: Statistic[], described: Described[]) {
    this.controls = new Controls(described.filter(({ name }) => !LEFT_OUT.includes(name)),
      ({ name }) => byId(PLAIN_OPTIONS.includes(name) ? "design-options" : "more-design-options"));
    this.select.append(...statistics.map(({ title, name }) => new Option(title, name)));
    this.select.value = "mann-whitney";
    this.describe();
    this.form.onchange = ({ target }) => target === this.select && this.describe();
    this.form.oninput = () => runner.clear();
    this.form.onsubmit = (event) => {
      event.preventDefault();
      const entries = Object.entries({ statistic: this.select.value, ...this.controls.values() })
        .filter(([name]) => name !== "layout").map(([name, value]) => [name, String(value)]);
      history.replaceState(null, "", `#${new URLSearchParams(entries)}`.replaceAll("%2C", ","));
      void this.run();
    };
  }

  private get statistic(): Statistic {
    return this.statistics[this.select.selectedIndex];
  }

  open(address: URLSearchParams) {
    const index = this.statistics.findIndex(({ name }) => name === address.get("statistic"));
    if (index < 0) return;
    this.select.selectedIndex = index;
    this.describe();
    this.controls.clear();
    for (const [name, value] of address) {
      if (name === "alternative") this.offerAlso(value);
      this.controls.set(name, name === "alpha" ? value.split(",") : [value]);
    }
    void this.run();
  }

  /** A table has both tails even where the test takes only one. */
  private offerAlso(alternative: string) {
    if (this.statistic.alternatives.includes(alternative)) return;
    this.controls.field("alternative")?.append(new Option(alternative));
  }

  private describe() {
    const own = this.statistic;
    byId("definition").textContent = `${own.purpose} ${own.definition}`;
    const shown = {
      sizes: (!own.two_way && !own.correlation) || own.strata, peak: own.needs_peak,
      blocks: own.two_way || own.correlation, censored: own.takes_censored,
      values: own.name === "fisher-pitman", variance: own.takes_censored,
      treatments: own.two_way && !own.paired, replicates: own.replicated, zeros: own.paired,
      layout: own.name === "skillings-mack", range_ties: own.name === "quade",
    };
    for (const [name, applies] of Object.entries(shown)) this.controls.show(name, applies);
    this.controls.offerAlternatives(own);
  }

  /** Lists are typed with commas or spaces, and those of several blocks are joined by slashes. */
  private design(): Options {
    const { sizes, ties, range_ties, values, censored, ...options } = this.controls.values();
    const own = this.statistic;
    const list = (text: unknown) => String(text).trim().split(/[\s,;]+/);
    const rows = (text: unknown) => String(text).split("/").map((row) => list(row).join());
    const strata = own.strata || String(sizes).includes("/");
    const inBlocks = strata || own.correlation || (own.two_way && !own.paired);
    return {
      ...(sizes && (strata ? { cells: rows(sizes) } : { sizes: list(sizes) })),
      ...(ties && (inBlocks ? { block_ties: rows(ties) } : { ties: list(ties) })),
      ...(range_ties && { range_ties: list(range_ties) }),
      ...(values && { values: list(values) }), ...(censored && { censored: list(censored) }),
      method: "auto", ...options,
    };
  }

  private async run() {
    const { at, alpha, approximation, ...design } = this.design();
    const statistic = this.select.value;
    const levels = { ...(alpha && { alpha }), ...(approximation && { approximation }) };
    const works: Work[] = [{ command: "table", statistic, options: { ...design, ...levels } }];
    if (at) works.unshift({ command: "pvalue", statistic, options: { ...design, at } });
    const files = await this.controls.files();

    // The plot is of the first level, or of 0.05. Where counting it all is slow, it is simulated.
    const plot = async () => {
      const level = (alpha as string[] | undefined)?.[0] ?? "0.05";
      const options = { ...withoutMethod(design), ...(at && { at }), alpha: level };
      const whole = { ...withoutMethod(design), alternative: null, details: null };
      const seconds = await this.runner.seconds(
        { command: "dist", statistic, ...whole, method: "auto" }, files).catch(() => 0);
      const method = seconds > 2 ? "monte-carlo" : "auto";
      const request = requestOf({ ...works[0], options }, { method, attach: ["plot"] });
      const { attachments } = await this.engine.call<Answer>(request, files);
      return drawingOf(attachments.plot, "plot", "The null distribution and its tails.");
    };
    const takeAdvice = (advice: Record<string, string[]>) => {
      const field = this.controls.field(Object.keys(advice)[0]);
      field?.closest("details")?.setAttribute("open", "");
      field?.focus();
    };
    await this.runner.run({ works, files, takeAdvice, extras: plot });
  }
}
