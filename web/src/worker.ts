// Runs the C interface, away from the page's thread. The build puts Emscripten's script before it.
import type { FromWorker, ToWorker } from "./messages";

interface Library {
  FS: { writeFile(name: string, bytes: Uint8Array): void; unlink(name: string): void };
  addFunction(callback: (done: number) => number, signature: string): number;
  stringToNewUTF8(text: string): number;
  UTF8ToString(address: number): string;
  _exactrank_call_watched(request: number, watch: number, context: number): number;
  _exactrank_free(reply: number): void;
  _free(address: number): void;
}

declare function createModule(settings: {
  instantiateWasm(imports: WebAssembly.Imports, take: (own: WebAssembly.Instance) => void): void;
}): Promise<Library>;

const send = (message: FromWorker) => postMessage(message);
let loading: Promise<Library>;
let watch = 0;

function load(module: WebAssembly.Module): Promise<Library> {
  return new Promise((resolve, reject) => createModule({
    instantiateWasm: (imports, take) => WebAssembly.instantiate(module, imports).then(take, reject),
  }).then(resolve, reject));
}

onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  if ("module" in data) return void (loading = load(data.module));
  try {
    const library = await loading;
    watch ||= library.addFunction((done) => (send({ done }), 0), "idi");
    const files = Object.entries(data.files);
    for (const [name, bytes] of files) library.FS.writeFile(name, bytes);
    const request = library.stringToNewUTF8(data.request);
    const reply = library._exactrank_call_watched(request, watch, 0);
    send(reply === 0 ? { broken: "out of memory" } : { reply: library.UTF8ToString(reply) });
    library._exactrank_free(reply);
    library._free(request);
    for (const [name] of files) library.FS.unlink(name);
  } catch (error) {
    send({ broken: String(error) });
  }
};
