// What passes between the page and its worker. docs/reference/c.md describes requests and replies.

export type Value = string | string[] | boolean;
export type Options = Record<string, Value>;
export type Files = Record<string, Uint8Array>;

export interface Failure {
  error: string;
  kind: "input" | "limit" | "cancelled" | "internal";
  choices?: { meaning: string; options: Record<string, string[]> }[];
  advice?: Record<string, string[]>[];
}

export interface Answer {
  notes: string[];
  sentence?: string;
  methods_sentence?: string;
  results_sentence?: string;
  attachments: Record<string, string>;
}

export interface Statistic {
  name: string;
  title: string;
  symbol: string;
  purpose: string;
  definition: string;
  alternatives: string[];
  two_way: boolean;
  paired: boolean;
  two_groups: boolean;
  strata: boolean;
  replicated: boolean;
  comparison: boolean;
  needs_peak: boolean;
  has_control: boolean;
  takes_blocks: boolean;
  takes_censored: boolean;
  correlation: boolean;
}

export type ToWorker = { module: WebAssembly.Module } | { request: string; files: Files };
export type FromWorker = { done: number } | { reply: string } | { broken: string };
