// SPDX-License-Identifier: MIT
/*
 * Runs one of the console's interviews against a sign, without a page:
 *
 *   node drive_wizard.js URL OUTPUT panel|layout FACTS_AS_JSON
 *
 * For each question it prints a line of JSON, and reads the answer as another. The last line is
 * the result, which is left on trial, or the contradiction.
 */
import { createInterface } from "node:readline";

import { Api } from "../../web/lib/api.js";
import { Bench } from "../../web/wizard/bench.js";
import { layoutInterview } from "../../web/wizard/layout.js";
import { formatSettings } from "../../web/wizard/libconfig.js";
import { panelInterview } from "../../web/wizard/panel.js";

const [url, name, task, facts] = process.argv.slice(2);
const api = new Api(url);
const bench = new Bench(api, name);
const input = createInterface({ input: process.stdin });
const lines = input[Symbol.asyncIterator]();

const next =
  task === "panel"
    ? panelInterview(JSON.parse(facts), (await api.get("hub75")).presets)
    : layoutInterview({ ...(await api.get(`outputs/${name}`)), ...JSON.parse(facts) });

await bench.open();
const answers = [];
let step;
while ((step = next(answers)).scene) {
  await bench.show(step.scene);
  console.log(JSON.stringify({ kind: step.kind }));
  const answer = JSON.parse((await lines.next()).value);
  answers.push(step.probe ? { ...answer, probe: step.probe } : answer);
}

if (step.settings) {
  await bench.tryResult(step.settings, "panels");
  step.text = formatSettings(step.settings);
} else {
  await bench.restore();
}
console.log(JSON.stringify(step));
input.close();
