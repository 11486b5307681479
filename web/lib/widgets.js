// SPDX-License-Identifier: MIT
/** The controls that every view is made of. */

import { h } from "./dom.js";
import { capitalize } from "./format.js";
import { icon } from "./icons.js";

/** @import {Child} from "./dom.js" */
/** @import {IconName} from "./icons.js" */
/** @typedef {[value: string, label: string][]} Options */
/** @typedef {[label: string, value: string | false | null | undefined][]} Facts */

const TOAST_MS = 8000;

/** @param {unknown} error */
export function explain(error) {
  return capitalize(error instanceof Error ? error.message : String(error));
}

/**
 * @param {string} text
 * @param {{bad?: boolean, undo?: () => unknown}} options
 */
export function toast(text, { bad = false, undo } = {}) {
  const note = h(
    "div",
    bad ? "toast bad" : "toast",
    icon(bad ? "alert" : "check"),
    h("p", {}, text),
  );
  if (undo) note.append(button("Undo", () => (note.remove(), undo()), "quiet"));
  note.append(iconButton("close", "Close", () => note.remove()));
  const shelf = document.getElementById("toasts");
  // Good news gives way to the next; an error, or the chance to undo, stays its time.
  shelf?.querySelector(".passing")?.remove();
  note.classList.toggle("passing", !bad && !undo);
  shelf?.append(note);
  setTimeout(() => note.remove(), bad || undo ? TOAST_MS : TOAST_MS / 3);
}

/**
 * Makes a handler that reports its failure, and ignores a second tap while the first is under way.
 * @param {() => unknown} action
 */
export function guarded(action) {
  let busy = false;
  /** @param {Event} [event] */
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await action();
    } catch (error) {
      toast(explain(error), { bad: true });
    } finally {
      busy = false;
    }
  };
}

/**
 * @param {string} label
 * @param {() => unknown} action
 * @param {string} className
 * @param {IconName} [iconName]
 */
export function button(label, action, className = "", iconName) {
  const properties = { className, onclick: guarded(action) };
  return h("button", { type: "button", ...properties }, iconName && icon(iconName), label);
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} action
 */
export function iconButton(name, label, action) {
  const element = button("", action, "quiet square", name);
  element.title = label;
  element.setAttribute("aria-label", label);
  return element;
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => unknown} [action] If it fails, the switch springs back.
 */
export function toggle(label, checked, action) {
  const input = h("input", { type: "checkbox", role: "switch", checked, "aria-label": label });
  input.onchange = async () => {
    const wanted = input.checked;
    try {
      await action?.(wanted);
    } catch (error) {
      input.checked = !wanted;
      toast(explain(error), { bad: true });
    }
  };
  return input;
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function card(title, ...children) {
  return h("section", { className: "card", "aria-label": title }, h("h2", {}, title), ...children);
}

/** @param {Child[]} children */
export function hint(...children) {
  return h("p", "hint", ...children);
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return h("label", "field", h("span", {}, label), control);
}

/**
 * @param {string} legend
 * @param {string} className
 * @param {Child[]} children
 */
export function group(legend, className, ...children) {
  return h("fieldset", {}, h("legend", {}, legend), h("div", className, ...children));
}

/**
 * @param {string} summary
 * @param {Child[]} children
 */
export function disclosure(summary, ...children) {
  return h("details", {}, h("summary", {}, summary), h("div", "stack", ...children));
}

/**
 * Selects @value, and adds it to the choices if it is not among them.
 * @param {HTMLSelectElement} element
 * @param {string} value
 */
export function choose(element, value) {
  if (![...element.options].some((option) => option.value === value)) {
    element.append(new Option(value, value));
  }
  element.value = value;
}

/**
 * @param {HTMLSelectElement} element
 * @param {Options} options The choice stays if it is still among them.
 */
export function setOptions(element, options) {
  const { value } = element;
  element.replaceChildren(...options.map(([name, label]) => new Option(label, name)));
  if (options.some(([name]) => name === value)) element.value = value;
}

/** @param {Options} options */
export function select(options) {
  const element = h("select");
  setOptions(element, options);
  return element;
}

/**
 * @param {number} min
 * @param {number} max
 * @param {number} value
 */
export function wholeNumber(min, max, value) {
  return h("input", {
    type: "number",
    required: true,
    min: `${min}`,
    max: `${max}`,
    value: `${value}`,
  });
}

/**
 * @param {string} text
 * @param {"" | "good" | "warn" | "bad"} tone
 */
export function badge(text, tone = "") {
  return h("span", `badge ${tone}`, text);
}

/**
 * @param {"info" | "warn" | "bad"} tone
 * @param {string} text
 * @param {Child} [action]
 */
export function notice(tone, text, action) {
  const symbol = icon(tone === "info" ? "info" : "alert");
  return h("div", `notice ${tone}`, symbol, h("p", {}, text), action);
}

/** @param {Facts} rows Those without a value are left out. */
export function facts(rows) {
  const known = rows.filter(([, value]) => value);
  return h(
    "dl",
    "facts",
    ...known.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
  );
}

/**
 * @param {string} question
 * @param {string} verb
 * @returns {Promise<boolean>}
 */
export function confirmed(question, verb) {
  const answers = [
    h("button", {}, "Cancel"),
    h("button", { className: "danger", value: "yes" }, verb),
  ];
  const form = h("form", { method: "dialog", className: "actions" }, ...answers);
  const dialog = h("dialog", { "aria-label": verb }, h("p", {}, question), form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
