// SPDX-License-Identifier: MIT
import assert from "node:assert/strict";
import { test } from "node:test";

import { DARK, listCandidates, thread } from "../../web/wizard/multiplex.js";
import { panelInterview } from "../../web/wizard/panel.js";

const SIZE = { width: 32, height: 16 };
const RGB = [{ color: "r" }, { color: "g" }];
const candidates = listCandidates(SIZE, []);
const next = panelInterview(SIZE, []);

/** Answers as @panel would light; @distort may change the answer of a given number. */
function identify(panel, distort = (led) => led) {
  const answers = [...RGB];
  let step;
  while ((step = next(answers)).kind === "led") {
    answers.push({ probe: step.probe, led: distort(panel.ledAt(step.probe), answers.length + 1) });
  }
  return { step, answers };
}

test("patterns put pixels where rpi-rgb-led-matrix's mappers do", () => {
  // The shift positions of (0, 0) and (9, 5).
  for (const [pattern, origin, other] of [
    [{ block: 32, order: "1 0" }, 32, 9],
    [{ block: 8, order: "0r 1" }, 7, 25],
    [{ block: 4, order: "0 1 1 0" }, 0, 21],
    [{ block: 8, order: "3 2r 1 0r" }, 31, 46],
    [{ block: 8, order: "3 2 1 0", lanes: 1 }, 24, 49],
  ]) {
    const { clocks, scan, ledAt } = thread(SIZE, pattern);
    assert.equal(ledAt({ back: clocks - 1 - origin, address: 0, lane: 0 }), 0);
    assert.equal(ledAt({ back: clocks - 1 - other, address: 5 % scan, lane: 0 }), 5 * 32 + 9);
  }
});

test("every candidate lights every LED exactly once", () => {
  for (const size of [SIZE, { width: 40, height: 20 }, { width: 16, height: 16 }]) {
    for (const { clocks, scan, ledAt } of listCandidates(size, [])) {
      const leds = new Set();
      for (let bit = 0; bit < clocks * scan * 2; bit++) {
        const row = Math.floor(bit / clocks);
        leds.add(ledAt({ back: bit % clocks, address: row % scan, lane: row < scan ? 0 : 1 }));
      }
      assert.equal(leds.size, size.width * size.height);
      assert.deepEqual([Math.min(...leds), Math.max(...leds)], [0, leds.size - 1]);
    }
  }
});

test("every candidate is found in at most 12 answers", () => {
  for (const panel of candidates) {
    const { step, answers } = identify(panel);
    assert.deepEqual([step.settings.scan, step.settings.multiplex], [panel.scan, panel.multiplex]);
    assert.equal(step.notes.length, panel.turn ? 1 : 0);
    assert.ok(answers.length <= 12);
  }
});

test("one wrong answer is never believed, and is among those that are named", () => {
  const slips = [(led) => (led === DARK ? 0 : DARK), (led) => led + 1, (led) => led ^ 8];
  for (const panel of candidates.filter((_, index) => index % 31 === 0)) {
    const count = identify(panel).answers.length;
    for (let wrong = 3; wrong <= count; wrong++) {
      for (const slip of slips) {
        const { step } = identify(panel, (led, number) => (number === wrong ? slip(led) : led));
        assert.equal(step.kind, "contradiction");
        assert.match(step.reason, new RegExp(`at answer (\\d+ or )*${wrong}\\b`));
      }
    }
  }
});

test("the colours of two lines give the order", () => {
  const { answers } = identify(candidates[0]);
  const step = next([{ color: "g" }, { color: "b" }, ...answers.slice(2)]);
  assert.equal(step.settings.color_order, "gbr");
});

test("impossible colours and sizes are reported", () => {
  assert.match(next([{ color: "b" }, { color: "b" }]).reason, /same colour/);
  assert.match(next([{ color: null }]).reason, /power/);
  assert.match(panelInterview({ width: 32, height: 15 }, [])([]).reason, /32 × 15/);
});
