// SPDX-License-Identifier: MIT
/** The wizard's three kinds of question. Each calls back once with the user's answer. */

import { h, svg } from "../lib/dom.js";
import { icon } from "../lib/icons.js";
import { button, group, hint, iconButton } from "../lib/widgets.js";
import { DARK } from "../wizard/multiplex.js";

/** @import {Size} from "../lib/types.js" */
/** @import {PlaceAnswer, PlaceQuestion, Wall} from "../wizard/layout.js" */
/** @import {ColorAnswer, LedAnswer, LedQuestion} from "../wizard/panel.js" */
/** @typedef {{title: string, body: HTMLElement[]}} Screen */

/** A finger is far wider than an LED, so a tap this near a likely one, in CSS pixels, means it. */
const SNAP_PIXELS = 20;
const GUIDE_LEDS = 8;

/** By a panel's clockwise turn. */
const ARROWS = /** @type {const} */ ([
  { rotate: 0, name: "up", label: "Up", key: "ArrowUp", dx: 0, dy: -1 },
  { rotate: 90, name: "forward", label: "Right", key: "ArrowRight", dx: 1, dy: 0 },
  { rotate: 180, name: "down", label: "Down", key: "ArrowDown", dx: 0, dy: 1 },
  { rotate: 270, name: "back", label: "Left", key: "ArrowLeft", dx: -1, dy: 0 },
]);

/**
 * @param {(answer: ColorAnswer) => unknown} answer
 * @returns {Screen}
 */
export function askColor(answer) {
  const colors = /** @type {const} */ ([
    ["r", "Red"],
    ["g", "Green"],
    ["b", "Blue"],
  ]);
  const buttons = colors.map(([color, label]) =>
    button(label, () => answer({ color }), `color ${color}`),
  );
  return {
    title: "What colour are the lit LEDs?",
    body: [
      h("div", "choices", ...buttons),
      button("Nothing is lit, or another colour", () => answer({ color: null })),
    ],
  };
}

/**
 * A drawing of the panel, in units of one LED, with guide lines to count by.
 * @param {Size} size
 * @param {{x: number, y: number}[]} likely
 */
function drawPanel({ width, height }, likely) {
  let [dots, guides] = ["", ""];
  for (let y = 0; y < height; y++) {
    dots += `M.5 ${y + 0.5}h${width - 0.5}`;
    if (y && y % GUIDE_LEDS === 0) guides += `M0 ${y}h${width}`;
  }
  for (let x = GUIDE_LEDS; x < width; x += GUIDE_LEDS) guides += `M${x} 0v${height}`;
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, "aria-hidden": "true" },
    svg("path", { class: "dots", d: dots }),
    svg("path", { class: "guides", d: guides }),
    svg("path", {
      class: "likely",
      d: likely.map(({ x, y }) => `M${x + 0.5} ${y + 0.5}h0`).join(""),
    }),
  );
}

/**
 * @param {LedQuestion} question
 * @param {Size} size
 * @param {(answer: LedAnswer) => unknown} answer
 * @returns {Screen}
 */
export function askLed({ probe, expected }, size, answer) {
  const likely = expected.map((led) => ({ x: led % size.width, y: Math.floor(led / size.width) }));
  const drawing = drawPanel(size, likely);
  const cursor = svg("path", { class: "cursor" });
  const dot = svg("path", { class: "chosen" });
  drawing.append(cursor, dot);
  const readout = h("p", { className: "readout", "aria-live": "polite" }, "Tap the drawing");

  let [x, y] = [0, 0];
  const confirm = button("That one", () => answer({ probe, led: y * size.width + x }), "primary");
  confirm.disabled = true;
  /** @param {{x: number, y: number}} to */
  const moveTo = (to) => {
    x = Math.max(0, Math.min(size.width - 1, to.x));
    y = Math.max(0, Math.min(size.height - 1, to.y));
    cursor.setAttribute("d", `M0 ${y + 0.5}h${size.width}M${x + 0.5} 0v${size.height}`);
    dot.setAttribute("d", `M${x + 0.5} ${y + 0.5}h0`);
    readout.textContent = `Column ${x + 1}, row ${y + 1}`;
    confirm.disabled = false;
  };

  const label = "The panel. Arrow keys move, with Shift by eight; Enter answers.";
  const picker = h(
    "div",
    { className: "led-picker", role: "application", tabIndex: 0, "aria-label": label },
    drawing,
  );
  picker.style.setProperty("--aspect", `${size.width / size.height}`);
  picker.onclick = ({ clientX, clientY }) => {
    const box = drawing.getBoundingClientRect();
    const pitch = box.width / size.width;
    const tap = {
      x: Math.floor((clientX - box.x) / pitch),
      y: Math.floor((clientY - box.y) / pitch),
    };
    /** @param {{x: number, y: number}} led */
    const distance = (led) => Math.hypot(led.x - tap.x, led.y - tap.y) * pitch;
    const [nearest] = likely
      .filter((led) => distance(led) <= SNAP_PIXELS)
      .sort((a, b) => distance(a) - distance(b));
    moveTo(nearest ?? tap);
  };
  picker.onkeydown = (event) => {
    const arrow = ARROWS.find(({ key }) => key === event.key);
    const stride = event.shiftKey ? GUIDE_LEDS : 1;
    if (arrow) moveTo({ x: x + stride * arrow.dx, y: y + stride * arrow.dy });
    else if (event.key === "Enter") confirm.click();
    else return;
    event.preventDefault();
  };
  const nudges = ARROWS.map(({ name, label, dx, dy }) =>
    iconButton(name, `One ${label.toLowerCase()}`, () => moveTo({ x: x + dx, y: y + dy })),
  );

  return {
    title: "Which LED is lit?",
    body: [
      hint("Look only at the panel that is cabled to the controller. Likely places are marked."),
      picker,
      h("div", "setting", readout, h("div", "tools", ...nudges)),
      h(
        "div",
        "actions",
        button("None on this panel", () => answer({ probe, led: DARK })),
        confirm,
      ),
    ],
  };
}

/**
 * @param {PlaceQuestion} question
 * @param {Wall} wall
 * @param {(answer: PlaceAnswer) => unknown} answer
 * @returns {Screen}
 */
export function askPlace({ found }, { columns, rows, panel }, answer) {
  let cell = { column: 0, row: 0 };
  const arrows = ARROWS.map(({ rotate, name, label }) =>
    button(label, () => answer({ ...cell, rotate }), "", name),
  );
  const direction = group("Which way does it point?", "choices", ...arrows);
  direction.disabled = true;

  const cells = Array.from({ length: columns * rows }, (_, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    const number = found.findIndex((place) => place.column === column && place.row === row);
    const arrow = ARROWS.find(({ rotate }) => rotate === found[number]?.rotate);
    const element = button(arrow ? `${number + 1}` : "", () => {
      cell = { column, row };
      for (const other of cells) other.setAttribute("aria-pressed", `${other === element}`);
      direction.disabled = false;
    });
    if (arrow) element.append(icon(arrow.name));
    const taken = arrow ? `, has panel ${number + 1}` : "";
    element.setAttribute("aria-label", `Column ${column + 1}, row ${row + 1}${taken}`);
    return element;
  });
  const grid = h(
    "div",
    { className: "wall-picker", role: "group", "aria-label": "The wall" },
    ...cells,
  );
  grid.style.setProperty("--columns", `${columns}`);
  grid.style.setProperty("--aspect", `${panel.width / panel.height}`);

  return {
    title: "Where is the arrow?",
    body: [
      hint("Tap its panel, as you see the sign from the front."),
      grid,
      direction,
      button("No panel shows an arrow", () => answer(null)),
    ],
  };
}
