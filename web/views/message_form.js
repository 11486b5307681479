// SPDX-License-Identifier: MIT
/** The fields of one message. The sign checks them; an empty one stands for its default. */

import { h } from "../lib/dom.js";
import { capitalize, formatDuration } from "../lib/format.js";
import { choose, disclosure, field, group, hint, select, toggle } from "../lib/widgets.js";
import { scheduleEditor } from "./schedule.js";

/** @import {Sign} from "../lib/sign.js" */
/** @import {Message} from "../lib/types.js" */
/** @import {Options} from "../lib/widgets.js" */
/** @typedef {{element: HTMLElement, read: () => unknown}} Control */

const SWATCHES = {
  White: "#ffffff",
  Amber: "#ffb000",
  Red: "#ff0000",
  Green: "#00ff00",
  Cyan: "#00ffff",
  Blue: "#3060ff",
  Pink: "#ff40c0",
};

/** In seconds. */
const LIFETIMES = [60, 300, 900, 1800, 3600, 7200, 14400, 28800, 86400, 604800];

/** @type {Record<string, Options>} The first of each is the default. */
const KEYWORDS = {
  effect: [
    ["auto", "Scroll if long"],
    ["static", "Stand still"],
    ["scroll", "Scroll"],
    ["ticker", "Ticker"],
    ["page", "Page by page"],
    ["blink", "Blink"],
  ],
  direction: keywords("auto left right up down"),
  transition: keywords("none slide fade"),
  align: [["center", "Centre"], ...keywords("left right")],
  fit: keywords("fit fill actual"),
};

/**
 * @param {string} words
 * @returns {Options}
 */
function keywords(words) {
  return words.split(" ").map((word) => [word, capitalize(word)]);
}

/**
 * @param {string} label
 * @param {Options} options
 * @param {string | undefined} value
 * @returns {Control}
 */
function choice(label, options, value) {
  const input = select(options);
  if (value) choose(input, value);
  return { element: field(label, input), read: () => input.value };
}

/**
 * @param {string} label
 * @param {string} placeholder
 * @param {number | string | undefined} value
 * @returns {Control}
 */
function amount(label, placeholder, value) {
  const shown = typeof value === "number" ? `${value}` : "";
  const input = h("input", { type: "number", min: "0", step: "any", placeholder, value: shown });
  return { element: field(label, input), read: () => input.value };
}

/** @param {number | undefined} ttl */
function lifetime(ttl) {
  const times = [...new Set([...LIFETIMES, ttl ?? LIFETIMES[0]])].sort((a, b) => a - b);
  /** @type {Options} */
  const options = times.map((seconds) => [`${seconds}`, `After ${formatDuration(seconds)}`]);
  return choice("Remove it", [["", "Never"], ...options], ttl?.toString());
}

/**
 * @param {string} value
 * @returns {Control}
 */
function colorPicker(value) {
  const own = h("input", {
    type: "color",
    value,
    "aria-label": "Another colour",
    title: "Another colour",
  });
  const swatches = Object.entries(SWATCHES).map(([name, color]) => {
    const swatch = h("input", { type: "radio", name: "color", value: color, "aria-label": name });
    swatch.style.backgroundColor = color;
    swatch.oninput = () => (own.value = color);
    return swatch;
  });
  const markSwatch = () =>
    swatches.forEach((swatch) => (swatch.checked = swatch.value === own.value));
  own.oninput = markSwatch;
  markSwatch();
  return { element: group("Colour", "swatches", ...swatches, own), read: () => own.value };
}

/**
 * @param {string} none
 * @param {{name: string}[]} things
 * @returns {Options}
 */
function namesOf(none, things = []) {
  return [["", none], ...things.map(({ name }) => /** @type {[string, string]} */ ([name, name]))];
}

/**
 * What the sign holds that a message can refer to.
 * @param {Sign["state"]} state
 * @param {boolean} alert
 */
export function resourceOptions({ fonts, images, zones }, alert) {
  return {
    font: namesOf("Best fit", fonts?.fonts),
    image: namesOf("None", images?.images),
    zone: namesOf(alert ? "Whole sign" : "Default", zones?.zones),
  };
}

/**
 * @param {Sign["state"]} state
 * @param {Partial<Message>} message
 */
function makeControls(state, message) {
  const options = resourceOptions(state, message.priority === "alert");
  const background = h("input", { type: "color", value: message.background ?? "#000000" });
  const template = toggle("Fill in live values", message.template ?? false);
  const templateHint = hint("Such as {{time}}, {{date}} or a variable’s name");
  return {
    color: colorPicker(message.color ?? SWATCHES.White),
    effect: choice("Movement", KEYWORDS.effect, message.effect),
    image: choice("Image", options.image, message.image),
    zone: choice("Zone", options.zone, message.zone),
    font: choice("Font", options.font, message.font),
    size: amount("Height in LEDs", "Best fit", message.size),
    align: choice("Alignment", KEYWORDS.align, message.align),
    background: { element: field("Background", background), read: () => background.value },
    speed: amount("LEDs per second", "30", message.speed),
    direction: choice("Direction", KEYWORDS.direction, message.direction),
    transition: choice("Transition", KEYWORDS.transition, message.transition),
    fit: choice("Image size", KEYWORDS.fit, message.fit),
    template: {
      element: h("label", "setting", h("div", {}, "Fill in live values", templateHint), template),
      read: () => template.checked,
    },
    duration: amount("Seconds per turn", "5", message.duration),
    repeat: amount("Number of turns", "No limit", message.repeat),
    ttl: lifetime(message.ttl),
  };
}

/**
 * @param {Sign["state"]} state
 * @param {Partial<Message>} message
 */
export function messageForm(state, message) {
  const text = h("textarea", {
    rows: 2,
    dir: "auto",
    value: message.text ?? "",
    placeholder: "What should the sign say?",
    "aria-label": "Message",
  });
  const controls = makeControls(state, message);
  const schedule = scheduleEditor(message.schedule ?? {});

  /** @param {(keyof controls)[]} names */
  const grid = (...names) => h("div", "fields", ...names.map((name) => controls[name].element));
  const clock = hint();
  const timing = disclosure(
    "Timing and schedule",
    grid("duration", "repeat", "ttl"),
    schedule.days,
    schedule.hours,
    schedule.dates,
    clock,
  );
  timing.ontoggle = () => {
    clock.textContent = `Times are on the sign’s clock (${state.shown?.clock.timezone}).`;
  };
  timing.open = message.schedule !== undefined;
  const style = disclosure(
    "Style",
    grid("font", "size", "align", "background", "speed", "direction", "transition", "fit"),
    controls.template.element,
  );
  const folds = h("div", "folds", style, timing);

  /** @returns {Record<string, unknown>} */
  const read = () => ({
    text: text.value,
    schedule: schedule.read(),
    ...Object.fromEntries(Object.entries(controls).map(([name, { read }]) => [name, read()])),
  });
  const initial = read();

  return {
    text,
    element: h("div", "stack", controls.color.element, grid("effect", "image", "zone"), folds),

    /** @param {"font" | "image" | "zone"} name */
    selectOf: (name) =>
      /** @type {HTMLSelectElement} */ (controls[name].element.querySelector("select")),

    /** Only what the user changed, so that fields which this form lacks are left alone. */
    changes() {
      const changed = Object.entries(read())
        .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(initial[name]))
        .map(([name, value]) => [
          name,
          ['""', "{}"].includes(JSON.stringify(value)) ? null : value,
        ]);
      /** @type {Record<string, unknown>} */
      const fields = Object.fromEntries(changed);
      if (message.spans && "text" in fields) fields.spans = null;
      if (message.priority === "alert" && fields.repeat === null) fields.repeat = "unlimited";
      return fields;
    },
  };
}
