// SPDX-License-Identifier: MIT
/** The ways in which a HUB75 panel's shift registers may be threaded through its LEDs. */

/** @import {Size} from "../lib/types.js" */
/** @import {Preset} from "../lib/types.js" */
/** @import {Settings} from "./libconfig.js" */

/**
 * One bit as the panel receives it. `back` counts clocks back from the last of a row, which stays
 * the same however many surplus bits were sent ahead of it.
 * @typedef {{back: number, address: number, lane: number}} Probe
 */

/**
 * @typedef {object} Pattern
 * @property {number} block
 * @property {string} order
 * @property {boolean} [rot180]
 * @property {number} [lanes]
 * @property {number} [tile] Rows in a band; 0 or absent for one for each address.
 */

/**
 * @typedef {object} Candidate
 * @property {string | Settings} multiplex The value of that key.
 * @property {number} scan
 * @property {number} clocks In one row.
 * @property {number} turn How the panel hangs, in degrees clockwise.
 * @property {(probe: Probe) => number} ledAt The LED that lights, as y * width + x, or DARK.
 */

export const DARK = -1;

/** The daemon's limits on a plain panel, as which every candidate is probed. */
const MAX_CLOCKS = 1024;
const MAX_SCAN = 32;

/** The orders that makers are known to build, which are tried with every block width. */
const ORDERS = [
  ...["1 0", "0 1", "3 2 1 0", "0 1 2 3", "2 3 0 1", "1 0 3 2"].flatMap((order) => [
    order,
    order.replace(/[02]/g, "$&r"),
    order.replace(/[13]/g, "$&r"),
    order.replace(/\d/g, "$&r"),
  ]),
  "0 1 1 0",
  "1 0 0 1",
  "2 3 2 3 0 1 0 1",
  "7 6 5 4 3 2 1 0",
  "0 1 2 3 4 5 6 7",
];

/** @param {string} order */
function parseOrder(order) {
  const words = order.split(" ");
  const bands = words.map((word) => parseInt(word, 10));
  return bands.map((band, index) => ({
    band,
    reversed: words[index].endsWith("r"),
    earlier: bands.slice(0, index).filter((other) => other === band).length,
  }));
}

/**
 * Numbers an LED of an upright panel by where it is seen once the panel is turned.
 * @param {Size} size
 * @param {number} turn A quarter turn only for a square panel.
 * @param {number} x
 * @param {number} y
 */
function seenAt({ width, height }, turn, x, y) {
  if (turn === 90) return x * width + height - 1 - y;
  if (turn === 180) return (height - 1 - y) * width + width - 1 - x;
  if (turn === 270) return (width - 1 - x) * width + y;
  return y * width + x;
}

/**
 * Returns null if the pattern does not fit a panel of that size.
 * @param {Size} size
 * @param {Pattern} pattern
 * @param {number} turn
 * @returns {Omit<Candidate, "multiplex"> | null}
 */
export function thread(size, { block, order, rot180 = false, lanes = 2, tile = 0 }, turn = 0) {
  const entries = parseOrder(order);
  const bands = Math.max(...entries.map((entry) => entry.band)) + 1;
  const blocksInRound = entries.length / bands;
  const scan = size.height / lanes / bands;
  const rows = Math.min(tile || scan, scan);
  const clocks = size.width * bands;
  const counts = [block, scan, scan / rows, size.width / block / blocksInRound];
  if (!counts.every(Number.isInteger) || scan > MAX_SCAN || clocks > MAX_CLOCKS) return null;

  const wholeTurn = (turn + (rot180 ? 180 : 0)) % 360;
  /** @param {Probe} probe */
  const ledAt = ({ back, address, lane }) => {
    if (back >= clocks || lane >= lanes || address >= scan) return DARK;
    const position = clocks - 1 - back;
    const index = Math.floor(position / block);
    const { band, reversed, earlier } = entries[index % entries.length];
    const column = Math.floor(index / entries.length) * blocksInRound + earlier;
    const x = column * block + (reversed ? block - 1 - (position % block) : position % block);
    const y = (Math.floor(address / rows) * bands + band) * rows + (address % rows);
    return seenAt(size, wholeTurn, x, lane * scan * bands + y);
  };
  return { scan, clocks, turn, ledAt };
}

/**
 * @param {Preset} preset
 * @param {Size} size
 * @returns {Pattern}
 */
function presetPattern(preset, size) {
  return { ...preset, block: preset.block || size.width / preset.width_parts };
}

/**
 * Two candidates that agree on their first and last addresses agree everywhere.
 * @param {Omit<Candidate, "multiplex">} candidate
 */
function fingerprint({ scan, clocks, ledAt }) {
  const leds = [scan];
  for (let back = 0; back < clocks; back++) {
    leds.push(ledAt({ back, address: 0, lane: 0 }), ledAt({ back, address: scan - 1, lane: 1 }));
  }
  return leds.join();
}

/**
 * Every different panel of this size that the wizard can recognise. Of those that look alike it
 * keeps the one that is easiest to describe: named before unnamed, and upright before turned.
 * @param {Size} size
 * @param {Preset[]} presets
 * @returns {Candidate[]}
 */
export function listCandidates(size, presets) {
  /** @type {[string | Settings, Pattern][]} */
  const named = [["none", { block: size.width, order: "0" }]];
  for (const preset of presets) named.push([preset.name, presetPattern(preset, size)]);

  /** @type {[string | Settings, Pattern][]} */
  const unnamed = [];
  for (let block = size.width; block >= 1; block--) {
    if (size.width % block) continue;
    for (const order of ORDERS)
      unnamed.push([
        { block, order },
        { block, order },
      ]);
  }

  const turns = size.width === size.height ? [0, 180, 90, 270] : [0, 180];
  /** @type {Map<string, Candidate>} */
  const distinct = new Map();
  for (const patterns of [named, unnamed]) {
    for (const turn of turns) {
      for (const [multiplex, pattern] of patterns) {
        const candidate = thread(size, pattern, turn);
        if (!candidate) continue;
        const key = fingerprint(candidate);
        if (!distinct.has(key)) distinct.set(key, { ...candidate, multiplex });
      }
    }
  }
  return [...distinct.values()];
}
