// A control for each of the engine's options, made from its own description of them.
import { make } from "./dom";
import type { Files, Options, Statistic, Value } from "./messages";

export interface Described {
  name: string;
  type: "flag" | "choice" | "whole" | "number" | "text" | "file" | "numbers" | "labels" | "rows"
    | "repeated";
  example: string;
  choices: string[];
  help: string;
  section: string;
}

/** Whether the option says how to read a file, or which of its data to use. */
export function concernsData({ section }: Described): boolean {
  return section === "file" || section === "data";
}

/** These concern the machine or its files, and mean nothing in a page. */
const LEFT_OUT = ["threads", "checkpoint", "checkpoint_every", "dry_run", "format", "output",
  "plot", "figure"];
const TITLES: Record<string, string> = {
  alpha: "Significance level", at: "Observed value, for its p", sizes: "Group sizes",
  value: "Column of values", group: "Column of groups", block: "Column of subjects or blocks",
  target: "Power wanted", count: "Column of counts",
  event: "Column of events", blocks: "Blocks, pairs or units",
};

/** These say more to a newcomer than the command line's help does. */
const HELP: Record<string, string> = {
  alpha: "Alpha, the chance of a false finding that you accept. It may be left empty.",
  alternative: "Choose a side only if you did so before you saw the data.",
  distribution: "The shape of the populations. It is normal by default.",
  sizes: "The number of values in each group. For strata, join their lists with a slash.",
  at: "Such as a value from a paper. It may be left empty.",
};

export function titleOf(name: string): string {
  return TITLES[name] ?? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** An item that holds a comma is in double quotes, as on the command line. */
export function joinList(items: string[]): string {
  return items.map((item) => (/[,"]/.test(item) ? `"${item.replaceAll('"', '""')}"` : item)).join();
}

function splitList(text: string): string[] {
  return (text.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((item) =>
    item.trim().replace(/^"(.*)"$/, (_, inside: string) => inside.replaceAll('""', '"')));
}

/** The engine reads a file by its name, which must not be a path. */
export function nameOf(file: File): string {
  return file.name.replace(/^-|\//g, "_");
}

type Field = HTMLInputElement | HTMLSelectElement;

export class Controls {
  private readonly fields = new Map<string, { option: Described; field: Field; box: Element }>();

  constructor(options: Described[], placeOf: (option: Described) => HTMLElement) {
    for (const option of options) {
      if (!option.help || LEFT_OUT.includes(option.name)) continue;
      const place = placeOf(option);
      const field = fieldFor(option);
      const help = make("p", { className: "help", id: `${place.id}-${option.name}` },
        HELP[option.name] ?? option.help);
      field.name = option.name;
      field.setAttribute("aria-describedby", help.id);
      const label = make("label", {}, titleOf(option.name), " ", field);
      const box = place.appendChild(make("div", {}, label, help));
      this.fields.set(option.name, { option, field, box });
    }
  }

  field(name: string): Field | undefined {
    return this.fields.get(name)?.field;
  }

  /** A control that is hidden gives no value. */
  show(name: string, shown: boolean) {
    this.fields.get(name)?.box.toggleAttribute("hidden", !shown);
  }

  /** Makes a list of choices, and keeps the present one if it is among them. */
  offer(name: string, choices: [text: string, value: string][]) {
    const select = this.field(name) as HTMLSelectElement;
    const present = select.value;
    select.replaceChildren(...choices.map(([text, value]) =>
      new Option(text, value, false, value === present)));
  }

  offerAlternatives(statistic: Statistic, words: Record<string, string> = {}) {
    this.field("alternative")?.replaceChildren();
    this.offer("alternative", statistic.alternatives.map((own) => [words[own] ?? own, own]));
    this.show("alternative", statistic.alternatives.length > 1);
  }

  /** No texts turn a flag on. */
  set(name: string, texts: string[]) {
    const entry = this.fields.get(name);
    if (!entry || entry.field.type === "file") return;
    if (entry.field instanceof HTMLInputElement) entry.field.checked = true;
    entry.field.value = isList(entry.option) ? joinList(texts) : texts.join(";");
  }

  clear(names: Iterable<string> = this.fields.keys()) {
    for (const name of names) {
      const field = this.field(name);
      if (field instanceof HTMLInputElement) Object.assign(field, { checked: false, value: "" });
      else if (field) field.selectedIndex = 0;
    }
  }

  values(): Options {
    const values: Options = {};
    for (const [name, { option, field, box }] of this.fields) {
      const value = valueOf(option, field);
      if (value && !box.hasAttribute("hidden")) values[name] = value;
    }
    return values;
  }

  async files(): Promise<Files> {
    const files: Files = {};
    for (const { field } of this.fields.values()) {
      const file = field instanceof HTMLInputElement && field.files?.[0];
      if (file) files[nameOf(file)] = new Uint8Array(await file.arrayBuffer());
    }
    return files;
  }
}

/** The lists of a design stay as they were typed, since slashes may join them. */
function isList({ type, section }: Described): boolean {
  return (type === "numbers" || type === "labels") && section !== "design";
}

function fieldFor({ name, type, example, choices }: Described): Field {
  if (type === "flag") return make("input", { type: "checkbox" });
  if (type === "file") return make("input", { type: "file" });
  if (name === "alternative" || name === "control") return make("select");
  if (type === "choice") {
    return make("select", {}, new Option("default", ""),
      ...choices.filter((own) => own !== "auto").map((own) => new Option(own)));
  }
  const placeholder = /^[A-Z]+$/.test(example) ? "" : `e.g. ${example}`;
  return make("input", { type: "text", placeholder, autocapitalize: "off" });
}

function valueOf(option: Described, field: Field): Value {
  if (field instanceof HTMLInputElement && field.type === "checkbox") return field.checked;
  if (field instanceof HTMLInputElement && field.files?.[0]) return nameOf(field.files[0]);
  const text = field.value.trim();
  if (text === "") return "";
  return option.type === "repeated" ? text.split(";") : isList(option) ? splitList(text) : text;
}
