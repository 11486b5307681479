// SPDX-License-Identifier: MIT
/** The Health tab: outputs, lighting software, and what happened lately. */

import { fill, h, sleep, syncList, whileVisible } from "../lib/dom.js";
import { capitalize, count, formatDuration, formatSize } from "../lib/format.js";
import { badge, card, facts, hint, notice } from "../lib/widgets.js";

/** @import {Child} from "../lib/dom.js" */
/** @import {Sign} from "../lib/sign.js" */
/** @import {Facts} from "../lib/widgets.js" */
/** @import {HistoryEntry, OutputStatus, Source, Status, Stream} from "../lib/types.js" */

/**
 * @typedef {object} Report
 * @property {string} title
 * @property {Parameters<typeof badge>} [state]
 * @property {Facts} rows
 * @property {(string | null)[]} [problems]
 */

/** Counters change without events. */
const POLL_MS = 2000;
const HISTORY_ROWS = 8;
const LOCAL_ONLY =
  "Only software on the sign itself can send. " +
  'To open it to the network, set stream.listen = "0.0.0.0".';

/** @param {number} number */
function digits(number) {
  return Math.round(number).toLocaleString("en");
}

/**
 * @param {Element} list
 * @param {Report[]} reports
 */
function showReports(list, reports) {
  syncList(
    list,
    reports,
    ({ title }) => title,
    ({ title, state, rows, problems = [] }) =>
      h(
        "li",
        "report",
        h("div", "setting", h("h3", {}, title), state && badge(...state)),
        facts(rows),
        ...problems.map((problem) => problem && notice("warn", capitalize(problem))),
      ),
  );
}

/**
 * @param {OutputStatus} output
 * @returns {Report}
 */
function outputReport(output) {
  const { achieved_hz, expected_hz, faults, running } = output;
  const expected = expected_hz > 0 && `${digits(expected_hz)} Hz`;
  return {
    title: output.name,
    state: !running ? ["Stopped", "bad"] : faults ? ["Faults", "warn"] : ["Running", "good"],
    rows: [
      ["Panels", `${output.driver.toUpperCase()}, ${output.simulated ? "simulated" : output.bus}`],
      ["Refresh rate", achieved_hz > 0 && `${digits(achieved_hz)} Hz`],
      ["Expected refresh", expected],
      ["Faults", digits(faults)],
      ["Late refreshes", !output.simulated && digits(output.late)],
      ["Restarts", output.failures > 0 && digits(output.failures)],
    ],
    problems: [output.error, output.last_fault, output.realtime],
  };
}

/**
 * @param {Source} source
 * @param {Stream} [stream]
 * @returns {Report}
 */
function sourceReport(source, stream) {
  const { name, address, state, missing_universes: missing, missing_count } = source;
  const protocol = stream?.inputs.find((input) => input.protocol === source.protocol)?.title;
  return {
    title: `${name || "Sender"} (${protocol ?? source.protocol}, ${address})`,
    state: [capitalize(state), state === "showing" ? "good" : ""],
    rows: [
      ["Frames a second", `${source.fps}`],
      ["Priority", `${source.priority}`],
      ["Last heard", source.age < 1 ? "Just now" : `${formatDuration(source.age)} ago`],
      ["Missing universes", missing.join(", ") + (missing_count > missing.length ? ", …" : "")],
      ["Packets dropped", source.kernel_drops > 0 && digits(source.kernel_drops)],
    ],
  };
}

/**
 * @param {Stream} stream
 * @returns {Report[]}
 */
function senderSettings(stream) {
  const address = ["0.0.0.0", "::"].includes(stream.listen) ? location.hostname : stream.listen;
  /** @type {Report} */
  const matrix = {
    title: "Matrix",
    rows: [
      ["Address", address],
      ["Size", formatSize(stream)],
      ["Channels", `${stream.channels}`],
      ["Colour order", stream.color_order.toUpperCase()],
      ["Starts", "Top left"],
      ["Runs", "Rows, no zig-zag"],
    ],
    problems: [stream.local_only ? LOCAL_ONLY : null],
  };
  return [
    matrix,
    ...stream.inputs.map(({ title, port, universe, universes, channels, offset, multicast }) => ({
      title,
      rows: /** @type {Facts} */ ([
        ["Port", `${port}${multicast ? ", also multicast" : ""}`],
        ["First universe", universe?.toString()],
        ["Universes", universes?.toString()],
        ["Channels each", channels?.toString()],
        ["Start channel", offset !== undefined && `${offset + 1}`],
      ]),
    })),
  ];
}

/** @param {Sign} sign */
function lightingCards(sign) {
  const hints = h("div", "notices");
  const sources = h("ul", { className: "rows", "data-empty": "No lighting software is sending." });
  sign.on("status", ({ stream }) => {
    syncList(hints, stream.hints, String, (text) => notice("warn", text));
    showReports(
      sources,
      stream.sources.map((source) => sourceReport(source, sign.state.stream)),
    );
  });

  const off =
    "No protocol is on. Add a stream group to the configuration for E1.31, DDP or Art-Net.";
  const settings = h("ul", { className: "rows", "data-empty": off });
  const model = h(
    "a",
    { href: `${sign.api.root}xlights.xmodel`, download: "ledsign.xmodel" },
    "Download a model for xLights",
  );
  sign.on("stream", (stream) => {
    model.hidden = !stream.inputs.length;
    showReports(settings, model.hidden ? [] : senderSettings(stream));
  });
  sign.on("config", () => sign.refresh("stream"));
  return [card("Streams", hints, sources), card("Settings for lighting software", settings, model)];
}

/**
 * @param {Status} status
 * @returns {Child[]}
 */
function describeSign({ version, uptime, clock, light, watts, power_limited, messages, mqtt }) {
  return [
    facts([
      ["Running for", formatDuration(uptime)],
      ["Its clock", clock.set ? `${clock.time.slice(11, 16)} ${clock.timezone}` : "Not set"],
      ["Light", `${digits(100 * light)} %${power_limited ? ", power-limited" : ""}`],
      ["Power, estimated", watts > 0 && `${digits(watts)} W`],
      ["Holds", count(messages, "message")],
      ["MQTT", mqtt && (mqtt.connected ? "Connected" : "Not connected")],
      ["Version", version],
    ]),
    mqtt?.error && notice("warn", `MQTT: ${mqtt.error}`),
  ];
}

/** @param {Sign} sign */
function historyCard(sign) {
  const list = h("ul", { className: "rows", "data-empty": "Nothing has been posted yet." });
  /** @param {HistoryEntry} entry */
  const render = ({ time, event, text, image, id, by }) => {
    const details = [capitalize(event), time?.slice(0, 16).replace("T", " "), by];
    const title = h("p", { className: "title", dir: "auto" }, text || image || id);
    return h("li", {}, h("div", "caption", title, hint(details.filter(Boolean).join(" · "))));
  };
  sign.on("history", ({ history }) => fill(list, ...history.map(render)));
  return h("div", "needs-admin", card("Recent activity", list));
}

/** @param {Sign} sign */
export function healthView(sign) {
  const [outputs, about] = [h("ul", "rows"), h("div", "stack")];
  sign.on("status", (status) => {
    showReports(outputs, status.outputs.map(outputReport));
    fill(about, ...describeSign(status));
  });

  const page = h(
    "div",
    "page",
    h("div", "stack", card("Outputs", outputs), card("This sign", about), historyCard(sign)),
    h("div", "stack", ...lightingCards(sign)),
  );
  whileVisible(page, async (signal) => {
    while (!signal.aborted) {
      await sign.refresh("status");
      if (sign.state.session?.role === "admin") {
        await sign.refresh("history", `history?limit=${HISTORY_ROWS}`);
      }
      await sleep(POLL_MS);
    }
  });
  return page;
}
