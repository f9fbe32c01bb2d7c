// Loads the engine, and shows the form that the address asks for.
import type { Described } from "./controls";
import { DataForm } from "./data-form";
import { DesignForm } from "./design-form";
import { byId } from "./dom";
import { Engine } from "./engine";
import type { Statistic } from "./messages";
import { PowerForm } from "./power-form";
import { Runner } from "./runner";

async function start() {
  const engine = await Engine.load();
  const optionsOf = (of: string) =>
    engine.call<{ rows: Described[]; version: string }>({ command: "options", of });
  const [{ rows: statistics }, test, table, pvalue, power] = await Promise.all([
    engine.call<{ rows: Statistic[] }>({ command: "statistics" }),
    optionsOf("test"), optionsOf("table"), optionsOf("pvalue"), optionsOf("power")]);
  statistics.sort((a, b) => a.title.localeCompare(b.title, "en"));
  const runner = new Runner(engine);
  const data = new DataForm(engine, runner, statistics, test.rows);
  const design = new DesignForm(engine, runner, statistics,
    [...table.rows, ...pvalue.rows.filter(({ name }) => name === "at")]);
  const plan = new PowerForm(engine, runner, statistics, power.rows);
  const forms = { data: data.form, design: design.form, power: plan.form };

  const route = () => {
    const address = new URLSearchParams(location.hash.slice(1));
    const onDesign = address.has("design") || address.has("statistic");
    const shown = onDesign ? "design" : address.has("power") ? "power" : "data";
    runner.clear();
    for (const [name, form] of Object.entries(forms)) {
      form.hidden = name !== shown;
      byId(`to-${name}`).ariaCurrent = name === shown ? "page" : null;
    }
    design.open(address);
  };
  addEventListener("hashchange", route);
  route();
  byId("version").append(` ${test.version}`);
  byId("loading").hidden = true;
  Object.assign(window, { exactrank: engine }); // This lets a script in the console make calls.
  // Without it the calculator still works offline, until the page is loaded again.
  await navigator.serviceWorker?.register("offline.js").catch(() => undefined);
}

start().catch((error) => {
  byId("loading").textContent = "The calculator could not start. It needs a browser from 2023 " +
    `or later, with WebAssembly turned on. (${error})`;
});
