// SPDX-License-Identifier: MIT
/** Says, on every tab, why the sign may not be showing what the user expects. */

import { route } from "../lib/api.js";
import { fill, h, syncList } from "../lib/dom.js";
import { button, notice } from "../lib/widgets.js";

/** @import {Sign} from "../lib/sign.js" */

/**
 * @typedef {object} Notice
 * @property {"info" | "warn" | "bad"} tone
 * @property {string} text
 * @property {{label: string, role: string, method: string, path: string, body?: object}} [cure]
 */

/**
 * @param {string} label
 * @param {string} path
 */
function deleting(label, path, role = "post") {
  return { label, role, method: "DELETE", path };
}

/**
 * @param {Sign["state"]} state
 * @returns {Generator<Notice>}
 */
function* listNotices({ shown, display, config, wizard }) {
  const alert = shown?.showing.find(({ priority }) => priority === "alert");
  if (alert) {
    const text = `Alert: ${alert.text || alert.image}`;
    yield { tone: "bad", text, cure: deleting("Dismiss", "alerts") };
  }

  if (display?.power === false) {
    const cure = { label: "Switch on", role: "post", method: "PATCH", path: "display" };
    yield {
      tone: "warn",
      text: "The sign is switched off.",
      cure: { ...cure, body: { power: true } },
    };
  } else if (display?.status?.power === false) {
    yield { tone: "info", text: "Night dimming has the sign switched off." };
  } else if ((display?.status ?? display)?.brightness === 0) {
    yield { tone: "warn", text: "The brightness is at zero." };
  }

  if (shown?.source === "stream")
    yield { tone: "info", text: "Lighting software is driving the sign." };
  if (shown?.store.problem) yield { tone: "bad", text: `Storage: ${shown.store.problem}` };
  if (shown?.clock.set === false) {
    yield { tone: "warn", text: "The sign does not know the time yet, so schedules wait." };
  }
  for (const { name, error } of shown?.outputs ?? []) {
    if (error) yield { tone: "bad", text: `“${name}” has stopped: ${error}` };
  }

  if (wizard) return; // The rest is its own doing.
  if (shown?.source === "frame") {
    const text = "A picture or test pattern covers the messages.";
    yield { tone: "info", text, cure: deleting("Release", "frame") };
  }
  for (const { name, on_trial } of config?.outputs ?? []) {
    if (!on_trial) continue;
    const text = `“${name}” is on trial settings, which are not saved.`;
    const cure = deleting("End trial", route`outputs/${name}/trial`, "admin");
    yield { tone: "warn", text, cure };
  }
}

/** @param {Sign} sign */
export function noticesView(sign) {
  const list = h("div", { className: "notices", "aria-live": "polite" });

  /** @param {Notice} item */
  const render = ({ tone, text, cure }) => {
    if (!cure) return notice(tone, text);
    const act = () => sign.api.call(cure.method, cure.path, cure.body);
    return notice(tone, text, button(cure.label, act, `needs-${cure.role}`));
  };
  const update = () => syncList(list, [...listNotices(sign.state)], ({ text }) => text, render);
  sign.on("shown", update);
  sign.on("display", update);
  sign.on("config", update);
  sign.on("wizard", update);
  return list;
}

/** @param {Sign} sign */
export function offlineNotice(sign) {
  const element = h("div", { className: "offline", role: "alert" });
  sign.on("online", (online) => {
    document.body.classList.toggle("is-offline", !online);
    if (online) fill(element);
    else element.textContent ||= "Cannot reach the sign. Trying again…";
  });
  return element;
}
