// SPDX-License-Identifier: MIT
/** Edits a schedule, of a message or of a rule for the display. */

import { h } from "../lib/dom.js";
import { capitalize, DAYS } from "../lib/format.js";
import { button, group, iconButton } from "../lib/widgets.js";

/** @import {Schedule} from "../lib/types.js" */

/**
 * A date with an optional time. Until it is touched it keeps what these inputs cannot show, such
 * as seconds and an offset.
 * @param {string} label
 * @param {string} value
 */
function moment(label, value = "") {
  const date = h("input", {
    type: "date",
    value: value.slice(0, 10),
    "aria-label": `${label} date`,
  });
  const time = h("input", {
    type: "time",
    value: value.slice(11, 16),
    "aria-label": `${label} time`,
  });
  const element = group(label, "pair", date, time);
  element.oninput = () => {
    date.required = time.value !== "";
    value = date.value && `${date.value} ${time.value}`.trim();
  };
  return { element, read: () => value };
}

/**
 * Tells the surrounding form of a change that no input made.
 * @param {Element} element
 */
function announceEdit(element) {
  element.dispatchEvent(new Event("input", { bubbles: true }));
}

/** @param {string} range As "22:00-07:00". */
function timeRange(range) {
  const [start, end] = range.replace("24:00", "00:00").split("-");
  const remove = () => {
    const list = row.parentElement;
    row.remove();
    if (list) announceEdit(list);
  };
  const row = h(
    "div",
    "range",
    h("input", { type: "time", required: true, value: start, "aria-label": "Start time" }),
    "to",
    h("input", { type: "time", required: true, value: end, "aria-label": "End time" }),
    iconButton("close", "Remove these hours", remove),
  );
  return row;
}

/** @param {Element} row */
function readRange(row) {
  const [start, end] = [...row.querySelectorAll("input")].map((input) => input.value);
  return `${start}-${end === "00:00" ? "24:00" : end}`;
}

/**
 * @param {Schedule} schedule
 * @returns {{hours: HTMLElement, days: HTMLElement, dates: HTMLElement, read: () => Schedule}}
 */
export function scheduleEditor(schedule) {
  const boxes = DAYS.map((day) =>
    h("input", { type: "checkbox", checked: schedule.days?.includes(day) ?? true }),
  );
  const days = group(
    "Days",
    "segments",
    ...boxes.map((box, index) => h("label", {}, box, h("span", {}, capitalize(DAYS[index])))),
  );
  days.oninput = () =>
    boxes[0].setCustomValidity(boxes.some((box) => box.checked) ? "" : "Choose at least one day.");

  const ranges = h("div", "stack tight", ...(schedule.times ?? []).map(timeRange));
  const addRange = () => {
    ranges.appendChild(timeRange("09:00-17:00")).querySelector("input")?.focus();
    announceEdit(ranges);
  };
  const hours = group(
    "Hours",
    "stack tight",
    ranges,
    button("Add hours", addRange, "quiet add", "plus"),
  );
  const [from, until] = [moment("From", schedule.from), moment("Until", schedule.until)];

  const read = () => {
    const chosen = DAYS.filter((_, index) => boxes[index].checked);
    const times = [...ranges.children].map(readRange);
    return {
      ...(from.read() ? { from: from.read() } : {}),
      ...(until.read() ? { until: until.read() } : {}),
      ...(chosen.length < DAYS.length ? { days: chosen } : {}),
      ...(times.length ? { times } : {}),
    };
  };
  return { hours, days, dates: h("div", "stack", from.element, until.element), read };
}
