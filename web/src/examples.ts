// From Hollander, Wolfe and Chicken, Nonparametric Statistical Methods.
import feedback from "../../examples/feedback_tied.csv";
import bases from "../../examples/first_base_22.csv";
import clearance from "../../examples/mucociliary.csv";
import shad from "../../examples/shad_four_sites.csv";
import type { Question } from "./proposal";

type Example = { text: string; layout: "independent" | "matched"; question: Question };

export const EXAMPLES: Record<string, Example> = {
  "Three groups: clearance of dust": { text: clearance, layout: "independent", question: "differ" },
  "Which pairs: shad at four sites": { text: shad, layout: "independent", question: "pairs" },
  "A trend: feedback at work": { text: feedback, layout: "independent", question: "trend" },
  "Matched: ways to round a base": { text: bases, layout: "matched", question: "differ" },
};
