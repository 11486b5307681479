// SPDX-License-Identifier: MIT
/**
 * Identifies an unknown HUB75 panel. It lights one raw bit at a time, and asks until every rival
 * of the best candidate is at odds with two answers. One wrong answer can therefore never lead to
 * a wrong result: it ends in a contradiction.
 */

import { contradiction, WHITE } from "./interview.js";
import { DARK, listCandidates } from "./multiplex.js";

/** @import {Preset, Size} from "../lib/types.js" */
/** @import {Contradiction, Result, Scene} from "./interview.js" */
/** @import {Candidate, Probe} from "./multiplex.js" */

/** @typedef {{kind: "color", scene: Scene}} ColorQuestion */
/** @typedef {{kind: "led", scene: Scene, probe: Probe, expected: number[]}} LedQuestion */
/** @typedef {{color: "r" | "g" | "b" | null}} ColorAnswer */
/** @typedef {{probe: Probe, led: number}} LedAnswer */
/** @typedef {ColorAnswer | LedAnswer} PanelAnswer */

/** Two lines' colours give the third's. */
const COLOR_QUESTIONS = 2;

/**
 * Drives the panel as a plain one that is long and high enough for all @candidates.
 * @param {Candidate[]} candidates
 */
function rawPanel(candidates) {
  const clocks = Math.max(...candidates.map((candidate) => candidate.clocks));
  const scan = Math.max(...candidates.map((candidate) => candidate.scan));
  const trial = {
    panel: { width: clocks, height: 2 * scan },
    layout: { panels: [{ x: 0, y: 0 }] },
    scan,
    multiplex: "none",
    color_order: "rgb",
  };
  return { clocks, scan, trial };
}

/**
 * @param {Candidate[]} candidates
 * @param {number} line 0 for R, 1 for G.
 * @returns {ColorQuestion}
 */
function colorQuestion(candidates, line) {
  const { clocks, trial } = rawPanel(candidates);
  const lit = [{ x: 0, y: 0, width: clocks, height: 1 }];
  return { kind: "color", scene: { trial, lit, color: line ? [0, 255, 0] : [255, 0, 0] } };
}

/**
 * What is left to rule out after the worst answer to a probe. Candidates that fit every answer
 * outweigh any number of those that miss one.
 * @param {Probe} probe
 * @param {Candidate[]} fitting
 * @param {Candidate[]} missingOne
 * @param {number} limit It stops counting here.
 */
function worstCase(probe, fitting, missingOne, limit) {
  const weight = fitting.length + missingOne.length;
  /** @type {Map<number, number>} */
  const left = new Map();
  for (const candidate of fitting) {
    const led = candidate.ledAt(probe);
    const count = (left.get(led) ?? 0) + weight;
    if (count >= limit) return limit;
    left.set(led, count);
  }
  for (const candidate of missingOne) {
    const led = candidate.ledAt(probe);
    const count = left.get(led);
    if (count) left.set(led, count + 1);
  }
  return Math.max(...left.values());
}

/**
 * Only addresses that every candidate has are probed, since what the others light depends on the
 * panel's row drivers.
 * @param {Candidate[]} fitting
 * @param {Candidate[]} missingOne
 * @param {Probe[]} asked
 * @returns {LedQuestion}
 */
function ledQuestion(fitting, missingOne, asked) {
  const alive = [...fitting, ...missingOne];
  const { clocks, scan, trial } = rawPanel(alive);
  const lastAddress = Math.min(...alive.map((candidate) => candidate.scan)) - 1;

  let best = { probe: { back: 0, address: 0, lane: 0 }, cost: Infinity };
  for (const address of new Set([lastAddress, 0])) {
    for (const lane of [0, 1]) {
      for (let back = 0; back < clocks; back++) {
        const probe = { back, address, lane };
        // The same question would only get the same wrong answer.
        if (asked.some((p) => p.back === back && p.address === address && p.lane === lane))
          continue;
        const cost = worstCase(probe, fitting, missingOne, best.cost);
        if (cost < best.cost) best = { probe, cost };
      }
    }
  }

  const { probe } = best;
  const dot = { x: clocks - 1 - probe.back, y: probe.lane * scan + probe.address };
  const expected = new Set(alive.map((candidate) => candidate.ledAt(probe)));
  expected.delete(DARK);
  const scene = { trial, lit: [{ ...dot, width: 1, height: 1 }], color: WHITE };
  return { kind: "led", scene, probe, expected: [...expected] };
}

/**
 * @param {Size} size
 * @param {Candidate} candidate
 * @param {string} colors What the R and G lines light.
 * @returns {Result}
 */
function result({ width, height }, { scan, multiplex, turn }, colors) {
  const color_order = colors + [..."rgb"].find((color) => !colors.includes(color));
  const hangs = turn === 180 ? "upside-down" : "on its side";
  return {
    kind: "result",
    settings: { panel: { width, height }, scan, multiplex, color_order },
    notes: turn ? [`This panel hangs ${hangs}. Working out the layout will allow for that.`] : [],
  };
}

/**
 * @param {Size} size
 * @param {LedAnswer[]} answers
 * @param {Candidate[]} missingOne
 */
function explainMisfit({ width, height }, answers, missingOne) {
  const suspects = answers.flatMap(({ probe, led }, index) =>
    missingOne.some((candidate) => candidate.ledAt(probe) !== led)
      ? [COLOR_QUESTIONS + index + 1]
      : [],
  );
  const advice = suspects.length
    ? `Go back and look again at answer ${suspects.join(" or ")}`
    : "Go back and count the LEDs again";
  return contradiction(
    `No known ${width} × ${height} panel fits all of these answers. ` +
      `${advice}, and check the panel's size.`,
  );
}

/**
 * @param {Size} size
 * @param {Preset[]} presets
 * @returns {(answers: PanelAnswer[]) => ColorQuestion | LedQuestion | Result | Contradiction}
 */
export function panelInterview(size, presets) {
  const candidates = listCandidates(size, presets);

  return (answers) => {
    if (!candidates.length) {
      return contradiction(`No HUB75 panel is known to be ${size.width} × ${size.height} LEDs.`);
    }

    const colors = answers.flatMap((answer) => ("color" in answer ? [answer.color] : []));
    if (colors.includes(null)) {
      return contradiction(
        "A working panel shows one pure colour here. Check its power and that the cable is in " +
          "its input, or start again with another driver chip.",
      );
    }
    if (colors.length < COLOR_QUESTIONS) return colorQuestion(candidates, colors.length);
    if (colors[0] === colors[1]) {
      return contradiction("Answers 1 and 2 name the same colour, but different wires were lit.");
    }

    const leds = answers.filter((answer) => "probe" in answer);
    /** @param {number} count */
    const missing = (count) =>
      candidates.filter(
        ({ ledAt }) => leds.filter(({ probe, led }) => ledAt(probe) !== led).length === count,
      );
    const [fitting, missingOne] = [missing(0), missing(1)];
    if (!fitting.length) return explainMisfit(size, leds, missingOne);
    if (fitting.length + missingOne.length === 1) return result(size, fitting[0], colors.join(""));
    const asked = leds.map((answer) => answer.probe);
    return ledQuestion(fitting, missingOne, asked);
  };
}
