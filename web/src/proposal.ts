// The test for a question and the shape of the data. docs/guide/choosing.md gives the reasons.

export type Question =
  "differ" | "pairs" | "control" | "trend" | "spread" | "times" | "correlation" | "shares" |
  "distribution";

/** What the command `read` gives. Independent groups are a single block with no name. */
export interface Reading {
  labels: string[];
  blocks: string[];
  cells: (number | null)[][][];
  censored?: number[][][];
  categories: string[];
  description: string[];
  notes: string[];
}

/** These questions settle the test, whatever the data are like. */
const OWN_TESTS = {
  spread: "ansari-bradley", times: "log-rank", correlation: "spearman", shares: "fisher",
  distribution: "anderson-darling",
};

export function hasOwnTest(question: Question): question is keyof typeof OWN_TESTS {
  return question in OWN_TESTS;
}

export function proposedTest(question: Question, matched: boolean, reading?: Reading): string {
  if (question === "shares" && matched) return "mcnemar";
  if (hasOwnTest(question)) return OWN_TESTS[question];
  const two = reading !== undefined && reading.labels.length <= 2;
  if (!matched) {
    if (two) return "mann-whitney";
    return {
      differ: "kruskal-wallis", pairs: "steel-dwass", control: "steel", trend: "jonckheere",
    }[question];
  }
  const sizes = new Set(reading?.cells.flat().map((cell) => cell.filter(isValue).length));
  const graded = (reading?.categories.length ?? 0) > 0;
  if ([...sizes].some((size) => size > 1)) {
    if (two || sizes.size > 1) return "van-elteren";
    return question === "differ" ? "mack-skillings" : "mack-skillings-pairs";
  }
  if (two) return graded ? "sign" : "signed-rank";
  return {
    differ: sizes.has(0) ? "skillings-mack" : "friedman",
    pairs: graded ? "nemenyi" : "signed-rank-pairs",
    control: "nemenyi-control",
    trend: "page",
  }[question];
}

export function isValue(value: number | null): value is number {
  return value !== null;
}
