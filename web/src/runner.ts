// Runs one piece of work at a time, with its progress, and shows a quick answer while it waits.
import { codeOf, faultOf, reportOf, type TakeAdvice } from "./answers";
import type { Work } from "./commands";
import { byId } from "./dom";
import { type Engine, Refusal } from "./engine";
import type { Answer, Files, Options } from "./messages";

/** Estimates are for a native thread, and WebAssembly takes about this many times as long. */
const SLOWDOWN = 3;
const PATIENT_SECONDS = 1;
const MOST_SECONDS = 1800;

export interface Job {
  /** The answer to each is shown, in order. */
  works: Work[];
  files: Files;
  takeAdvice: TakeAdvice;
  /** This makes what follows the answers, such as a plot. */
  extras?(): Promise<HTMLElement[]>;
}

export function requestOf({ command, statistic, file, reading, options }: Work, more: Options) {
  return { command, statistic, file, ...reading, ...options, ...more };
}

export class Runner {
  private current?: Job;

  constructor(private readonly engine: Engine) {
    byId("stop").onclick = () => {
      engine.stop();
      byId("result-heading").focus();
    };
  }

  /** Ends the work, and removes a result that no longer matches the form. */
  clear() {
    if (this.current) this.engine.stop();
    this.current = undefined;
    byId("result").hidden = true;
  }

  async seconds(request: object, files: Files): Promise<number> {
    const plan = await this.engine.call<{ seconds: number }>({ ...request, dry_run: true }, files);
    return SLOWDOWN * plan.seconds;
  }

  async run(job: Job) {
    this.clear();
    this.current = job;
    const answer = byId("answer");
    answer.replaceChildren();
    byId("result").hidden = byId("working").hidden = false;
    byId("progress").removeAttribute("value");
    byId("result-heading").focus();
    this.say("Working…");
    let shown = "nothing";
    try {
      let seconds = 0;
      for (const work of job.works) seconds += await this.seconds(requestOf(work, {}), job.files);
      if (seconds > PATIENT_SECONDS && (await this.showQuickAnswer(job))) shown = "quick answer";
      if (seconds > MOST_SECONDS) {
        const error = `This would take about ${Math.round(seconds / 60)} minutes here.`;
        throw new Refusal({ kind: "limit", error });
      }
      answer.replaceChildren(...(await this.answers(job, {})), codeOf(job.works));
      shown = "answer";
      this.say("Drawing…");
      answer.querySelector(".code")?.before(...((await job.extras?.()) ?? []));
      this.say("Done.");
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (this.current === job) this.showRefusal(job, error, shown);
    } finally {
      if (this.current === job) byId("working").hidden = true;
      if (this.current === job) this.current = undefined;
    }
  }

  private showRefusal(job: Job, { failure }: Refusal, shown: string) {
    const quick = shown === "quick answer";
    const text = failure.kind === "cancelled" ? "Stopped." : "";
    this.say(quick ? `${text} What follows is only the quick, approximate answer.` : text, quick);
    if (failure.kind === "cancelled" || shown === "answer") return;
    byId("answer").prepend(faultOf(failure, job.takeAdvice));
    if (failure.kind === "limit") byId("answer").append(codeOf(job.works));
  }

  private say(text: string, provisional = false) {
    byId("status").textContent = text;
    byId("status").className = provisional ? "provisional" : "help";
  }

  private async answers(job: Job, more: Options): Promise<HTMLElement[]> {
    const reports = [];
    for (const work of job.works) {
      const attach = ["html", "csv", ...(work.file ? ["figure"] : [])];
      const progress = (done: number) => (byId<HTMLProgressElement>("progress").value = done);
      const request = requestOf(work, { ...more, attach });
      reports.push(reportOf(await this.engine.call<Answer>(request, job.files, progress)));
    }
    return reports;
  }

  /** It comes from a few shuffles, or failing that from the large-sample law. */
  private async showQuickAnswer(job: Job): Promise<boolean> {
    const ways: Options[] = job.works[0].command === "power"
      ? [{ method: "monte-carlo", precision: "0.04" }]
      : [{ method: "monte-carlo", draws: "20000" }, { method: "asymptotic" }];
    for (const way of ways) {
      const works = job.works.map((work) => ({ ...work, options: withoutMethod(work.options) }));
      try {
        if ((await this.seconds(requestOf(works[0], way), job.files)) > PATIENT_SECONDS) continue;
        byId("answer").replaceChildren(...(await this.answers({ ...job, works }, way)));
        byId("progress").removeAttribute("value");
        this.say("Provisional: this is a quick, approximate answer. The full one will replace it.",
          true);
        return true;
      } catch (error) {
        if (!(error instanceof Refusal) || error.failure.kind === "cancelled") throw error;
      }
    }
    return false;
  }
}

export function withoutMethod(options: Options): Options {
  const ofMethod = ["method", "algorithm", "verify", "draws", "precision"];
  return Object.fromEntries(Object.entries(options).filter(([name]) => !ofMethod.includes(name)));
}
