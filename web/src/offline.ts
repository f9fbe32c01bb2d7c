// A service worker, which keeps the calculator and any table that was opened, for use offline.

declare const SITE_FILES: string[];
declare const SITE_VERSION: string;

interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const PREFIX = `exactrank ${location.pathname} `;
const STORE = PREFIX + SITE_VERSION;

function on(name: string, handle: (event: WorkerEvent) => void) {
  addEventListener(name, (event) => handle(event as WorkerEvent));
}

async function keptOrFetched(request: Request): Promise<Response> {
  const store = await caches.open(STORE);
  const kept = await store.match(request);
  if (kept) return kept;
  const response = await fetch(request);
  if (response.ok) await store.put(request, response.clone());
  return response;
}

async function removeOtherVersions() {
  for (const name of await caches.keys()) {
    if (name.startsWith(PREFIX) && name !== STORE) await caches.delete(name);
  }
}

const fresh = SITE_FILES.map((name) => new Request(name, { cache: "no-cache" }));
on("install", (event) => event.waitUntil(caches.open(STORE).then((store) => store.addAll(fresh))));
on("activate", (event) => event.waitUntil(removeOtherVersions()));
on("fetch", (event) => event.respondWith(keptOrFetched(event.request)));

export {};
