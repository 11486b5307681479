// SPDX-License-Identifier: MIT
/**
 * What both wizards have in common. An interview keeps no state: its next step follows from the
 * answers so far, so going back is dropping the last one.
 */

/** @import {Rect} from "../lib/types.js" */
/** @import {Settings} from "./libconfig.js" */
/** @import {Color} from "./picture.js" */

/**
 * What to put on the panels: settings to try, and rectangles to light, measured on the wall from
 * the output's top-left corner.
 * @typedef {{trial: Settings, lit: Rect[], color: Color}} Scene
 */

/** @typedef {{kind: "result", settings: Settings, notes: string[]}} Result */
/** @typedef {{kind: "contradiction", reason: string}} Contradiction */

/** @type {Color} */
export const WHITE = [255, 255, 255];

/**
 * @param {string} reason
 * @returns {Contradiction}
 */
export function contradiction(reason) {
  return { kind: "contradiction", reason };
}
