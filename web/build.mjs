// Puts the calculator's files in a folder that already holds the tables and licences.
// usage: node web/build.mjs WEBASSEMBLY-FOLDER SITE-FOLDER
import { buildSync } from "esbuild";
import { createHash } from "node:crypto";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const [built, site] = process.argv.slice(2);
const here = fileURLToPath(new URL(".", import.meta.url));

function bundled(entry, constants = {}) {
  const define = Object.fromEntries(
    Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  return buildSync({
    entryPoints: [join(here, "src", entry)], bundle: true, write: false, target: "es2022",
    loader: { ".csv": "text" }, define,
  }).outputFiles[0].text;
}

// The worker starts from text that the page holds, so that it can restart with no network.
const worker = readFileSync(join(built, "exactrank_c.js"), "utf8") + bundled("worker.ts");
writeFileSync(join(site, "calculator.js"), bundled("main.ts", { WORKER_SOURCE: worker }));
copyFileSync(join(here, "style.css"), join(site, "style.css"));
const licences = readdirSync(join(site, "licences")).map((name) =>
  `<a href="licences/${encodeURIComponent(name)}">${name.replace(".txt", "")}</a>`);
writeFileSync(join(site, "index.html"),
  readFileSync(join(here, "index.html"), "utf8").replace("<!-- licences -->", licences.join(", ")));

// A page that is opened from the disk may load a script, but may fetch nothing.
const engine = readFileSync(join(built, "exactrank_c.wasm"));
writeFileSync(join(site, "exactrank.wasm"), engine);
writeFileSync(join(site, "exactrank-from-disk.js"),
  `window.exactrankBase64 = "${engine.toString("base64")}";\n`);

const files = ["index.html", "style.css", "calculator.js", "exactrank.wasm"];
const hash = createHash("sha256");
const tables = readdirSync(join(site, "tables")).map((name) => join("tables", name));
for (const name of [...files, ...tables]) hash.update(readFileSync(join(site, name)));
writeFileSync(join(site, "offline.js"),
  bundled("offline.ts", { SITE_FILES: ["./", ...files], SITE_VERSION: hash.digest("hex") }));
