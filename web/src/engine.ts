// The page's end of the worker.
import type { Failure, Files, FromWorker, ToWorker } from "./messages";

declare const WORKER_SOURCE: string;

/** The engine refused a request, or was stopped. */
export class Refusal extends Error {
  constructor(readonly failure: Failure) {
    super(failure.error);
  }
}

interface Call {
  resolve(reply: string): void;
  reject(error: Refusal): void;
  progress?(done: number): void;
}

async function engineBytes(): Promise<BufferSource> {
  if (location.protocol !== "file:") return (await fetch("exactrank.wasm")).arrayBuffer();
  await new Promise((onload, onerror) => document.head.append(Object.assign(
    document.createElement("script"), { src: "exactrank-from-disk.js", onload, onerror })));
  const text = atob((window as unknown as { exactrankBase64: string }).exactrankBase64);
  return Uint8Array.from(text, (letter) => letter.charCodeAt(0));
}

/** It answers calls in the order in which they were made. */
export class Engine {
  private readonly script =
    URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  private worker?: Worker;
  private readonly waiting: Call[] = [];

  private constructor(private readonly module: WebAssembly.Module) {}

  static async load(): Promise<Engine> {
    return new Engine(await WebAssembly.compile(await engineBytes()));
  }

  /** Throws a `Refusal` if the reply is an error. */
  async call<Reply>(request: object, files: Files = {}, progress?: Call["progress"]) {
    const reply = JSON.parse(await new Promise<string>((resolve, reject) => {
      this.waiting.push({ resolve, reject, progress });
      this.send({ request: JSON.stringify(request), files });
    }));
    if ("error" in reply) throw new Refusal(reply);
    return reply as Reply;
  }

  /** A worker that is counting reads no messages, so it is ended. The next call starts another. */
  stop(failure: Failure = { kind: "cancelled", error: "Stopped." }) {
    if (this.waiting.length === 0) return;
    this.worker?.terminate();
    this.worker = undefined;
    for (const call of this.waiting.splice(0)) call.reject(new Refusal(failure));
  }

  private send(message: ToWorker) {
    if (!this.worker) {
      const worker = (this.worker = new Worker(this.script));
      worker.onmessage = ({ data }) => worker === this.worker && this.receive(data);
      worker.onerror = (event) => this.receive({ broken: event.message });
      worker.postMessage({ module: this.module });
    }
    this.worker.postMessage(message);
  }

  private receive(message: FromWorker) {
    if ("done" in message) return this.waiting[0]?.progress?.(message.done);
    if ("reply" in message) return this.waiting.shift()?.resolve(message.reply);
    this.stop({ kind: "limit", error: `the browser could not finish this (${message.broken})` });
  }
}
