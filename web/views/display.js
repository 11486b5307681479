// SPDX-License-Identifier: MIT
/** The Display tab: power, brightness and night dimming. */

import { fill, h } from "../lib/dom.js";
import {
  button,
  card,
  choose,
  disclosure,
  explain,
  field,
  guarded,
  hint,
  select,
  toast,
  toggle,
} from "../lib/widgets.js";
import { scheduleEditor } from "./schedule.js";

/** @import {Sign} from "../lib/sign.js" */
/** @import {Rule} from "../lib/types.js" */

/** @type {Rule} */
const NIGHT = { times: ["22:00-07:00"], brightness: 20 };

/**
 * @param {string} label
 * @param {number} percent
 */
function slider(label, percent) {
  const input = h("input", { type: "range", min: "0", max: "100", "aria-label": label });
  const readout = h("span", "readout");
  /** @param {number} value */
  const set = (value) => {
    input.valueAsNumber = value;
    input.style.setProperty("--share", `${value}%`);
    readout.textContent = `${value} %`;
  };
  input.addEventListener("input", () => set(input.valueAsNumber));
  set(percent);
  return { element: h("div", {}, h("div", "setting", label, readout), input), input, set };
}

/** @param {Sign} sign */
function lightCard(sign) {
  const power = toggle("Power", true, (on) => sign.api.call("PATCH", "display", { power: on }));
  const brightness = slider("Brightness", 100);
  const overridden = hint();

  // While the slider moves, one request at a time follows it, and the sign's echoes are ignored.
  let sending = false;
  brightness.input.oninput = async () => {
    if (sending) return;
    sending = true;
    try {
      for (let sent; sent !== brightness.input.valueAsNumber;) {
        sent = brightness.input.valueAsNumber;
        await sign.api.call("PATCH", "display", { brightness: sent });
      }
    } catch (error) {
      toast(explain(error), { bad: true });
      brightness.set(sign.state.display?.brightness ?? 100);
    }
    sending = false;
  };

  sign.on("display", (display) => {
    power.checked = display.power;
    if (!sending) brightness.set(display.brightness);
    const now = display.status?.brightness ?? display.brightness;
    overridden.textContent =
      now === display.brightness ? "" : `Night dimming holds it at ${now} % now.`;
  });

  const label = h("div", {}, "Power", hint("Messages are kept while it is off"));
  return card("Light", h("label", "setting", label, power), brightness.element, overridden);
}

/**
 * @param {Rule} rule
 * @param {() => void} onRemove
 */
function ruleEditor(rule, onRemove) {
  const schedule = scheduleEditor(rule);
  const level = slider("Dim to", rule.brightness ?? 20);
  const action = select([
    ["dim", "Dim the sign"],
    ["off", "Switch it off"],
  ]);
  if (rule.power === false) choose(action, "off");
  const showLevel = () => (level.element.hidden = action.value === "off");
  action.onchange = showLevel;
  showLevel();

  const element = h(
    "div",
    "rule stack",
    schedule.hours,
    field("During these hours", action),
    level.element,
    schedule.days,
    h("div", "folds", disclosure("Only between dates", schedule.dates)),
    button("Remove rule", onRemove, "quiet add", "delete"),
  );

  // A rule made elsewhere may say more than this form can, and stays as it is until touched.
  let touched = false;
  element.oninput = () => (touched = true);
  const effect = () =>
    action.value === "off" ? { power: false } : { brightness: level.input.valueAsNumber };
  return { element, read: () => (touched ? { ...schedule.read(), ...effect() } : rule) };
}

/** @param {Sign} sign */
function nightCard(sign) {
  const list = h("div", "stack");
  /** @type {Set<ReturnType<typeof ruleEditor>>} */
  const editors = new Set();
  const read = () => [...editors].map((editor) => editor.read());
  let loaded = "[]";

  /** @param {Rule} rule */
  const add = (rule) => {
    const editor = ruleEditor(rule, () => {
      editors.delete(editor);
      editor.element.remove();
      markChanged();
    });
    editors.add(editor);
    list.append(editor.element);
    markChanged();
  };
  const load = () => {
    editors.clear();
    fill(list);
    sign.state.display?.schedule?.forEach(add);
    loaded = JSON.stringify(read());
    markChanged();
  };
  const onsubmit = guarded(async () => {
    sign.set("display", await sign.api.call("PATCH", "display", { schedule: read() }));
    load();
    toast("Night dimming saved");
  });

  const actions = h("div", "actions", button("Cancel", load), h("button", "primary", "Save"));
  const markChanged = () => (actions.hidden = JSON.stringify(read()) === loaded);
  const form = h(
    "form",
    { className: "stack", onsubmit, oninput: markChanged },
    list,
    button("Add a rule", () => add(NIGHT), "quiet add", "plus"),
    actions,
  );
  markChanged();
  // Unsaved edits are worth more than news from elsewhere.
  sign.on("display", ({ schedule = [] }) => {
    if (actions.hidden && JSON.stringify(schedule) !== loaded) load();
  });

  const help = hint();
  sign.on("shown", ({ clock }) => {
    help.textContent = `Dim the sign or switch it off at set hours (${clock.timezone}).`;
  });
  return card("Night dimming", help, form);
}

/** @param {Sign} sign */
export function displayView(sign) {
  const page = h("fieldset", "page", lightCard(sign), nightCard(sign));
  sign.on("session", ({ role }) => (page.disabled = role === "view"));
  return page;
}
