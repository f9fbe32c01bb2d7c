// The same work as a command, in Python and in R.
import { joinList } from "./controls";
import type { Options, Value } from "./messages";

/** `reading` holds the options of the file, and `options` the rest. */
export interface Work {
  command: "test" | "table" | "pvalue" | "power";
  statistic: string;
  options: Options;
  file?: string;
  reading?: Options;
  blocked?: boolean;
  censored?: boolean;
  correlation?: boolean;
}

/** These hold a row of numbers for each block, and have another option's flag. */
const ROWS: Record<string, string> = { cells: "sizes", block_ties: "ties",
  categories: "categories" };

function shellWord(word: string): string {
  if (/^[\w.,/=:+%@-]+$/.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

function flagsOf(name: string, value: Value): string[] {
  const flag = `--${(ROWS[name] ?? name).replaceAll("_", "-")}`;
  if (typeof value === "boolean") return [flag];
  const texts = typeof value === "string" ? [value]
    : name === "where" ? value : [name in ROWS ? value.join("/") : joinList(value)];
  return texts.map((text) => flag + (text.startsWith("-") ? "=" : " ") + shellWord(text));
}

interface Language {
  equals: string;
  yes: string;
  list(items: string[]): string;
}

const PYTHON: Language = { equals: "=", yes: "True", list: (items) => `[${items.join(", ")}]` };
const R: Language = { equals: " = ", yes: "TRUE", list: (items) => `c(${items.join(", ")})` };

function keywordsOf(options: Options, language: Language): string {
  const literal = (text: string) =>
    /^-?(0|[1-9]\d{0,14})(\.\d{0,8}[1-9])?$/.test(text) ? text : JSON.stringify(text);
  const written = (value: Value) => typeof value === "boolean" ? language.yes
    : typeof value === "string" ? literal(value) : language.list(value.map(literal));
  return Object.entries(options)
    .map(([name, value]) => `, ${name}${language.equals}${written(value)}`).join("");
}

export function commandsOf(work: Work): Record<string, string> {
  const { command, options, file, reading = {} } = work;
  const name = JSON.stringify(work.statistic);
  const flags = Object.entries({ ...reading, ...options }).flatMap((own) => flagsOf(...own));
  const line = ["exactrank", command, work.statistic, ...(file ? [shellWord(file)] : []), ...flags];
  const [python, r] = [keywordsOf(options, PYTHON), keywordsOf(options, R)];
  if (typeof options.pilot === "string") {
    const { pilot, ...rest } = options;
    const read = `${JSON.stringify(pilot)}, ${name}`;
    return {
      "Command line": line.join(" "),
      Python: `import exactrank\npilot = exactrank.read(${read}${keywordsOf(reading, PYTHON)})\n` +
        `print(exactrank.power(${name}, pilot=pilot${keywordsOf(rest, PYTHON)}))`,
      R: `pilot <- exactrank::read_data(${read}${keywordsOf(reading, R)})\n` +
        `exactrank::rank_power(${name}, pilot = ${
          work.correlation ? "" : `value ~ group${work.blocked ? " | block" : ""}, data = `
        }pilot${keywordsOf(rest, R)})`,
    };
  }
  if (!file) {
    const rName = command === "table" ? "critical_values"
      : command === "power" ? "rank_power" : "p_value";
    return {
      "Command line": line.join(" "),
      Python: `import exactrank\nprint(exactrank.${command}(${name}${python}))`,
      R: `exactrank::${rName}(${name}${r})`,
    };
  }
  const source = `${JSON.stringify(file)}, ${name}`;
  const response = work.censored ? "survival::Surv(value, event)" : "value";
  const formula = work.correlation ? "" : `${response} ~ group${work.blocked ? " | block" : ""}, `;
  return {
    "Command line": line.join(" "),
    Python: `import exactrank\ndata = exactrank.read(${source}${keywordsOf(reading, PYTHON)})\n` +
      `print(exactrank.test(${name}, data${work.blocked ? ", blocked=True" : ""}${python}))`,
    R: `data <- exactrank::read_data(${source}${keywordsOf(reading, R)})\n` +
      `exactrank::rank_test(${name}, ${formula}data${r})`,
  };
}
