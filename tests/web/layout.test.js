// SPDX-License-Identifier: MIT
import assert from "node:assert/strict";
import { test } from "node:test";

import { layoutInterview } from "../../web/wizard/layout.js";
import { formatSettings } from "../../web/wizard/libconfig.js";

/** Each answer is "COLUMN,ROW" and an arrow, or "-" for nothing lit. */
function conclude(wall, answers) {
  const defaults = { chains: 1, panel: { width: 64, height: 32 }, directional: true };
  const places = answers.split(" ").map((word) => {
    const [column, row] = word.slice(0, -1).split(",").map(Number);
    return word === "-" ? null : { column, row, rotate: 90 * "^>v<".indexOf(word.at(-1)) };
  });
  const step = layoutInterview({ ...defaults, ...wall })(places);
  return step.reason ?? formatSettings(step.settings).replace(/\s+/g, " ").trim();
}

const SQUARE = { columns: 2, rows: 2 };

for (const [what, wall, answers, keys] of [
  ["one row", { columns: 2, rows: 1 }, "1,0^ 0,0^", 'columns = 2; start = "top-right";'],
  [
    "a serpentine",
    SQUARE,
    "0,1v 1,1v 1,0^ 0,0^",
    'columns = 2; rows = 2; start = "bottom-left"; serpentine = true;',
  ],
  [
    "upright columns",
    SQUARE,
    "0,0^ 0,1^ 1,0^ 1,1^",
    'columns = 2; rows = 2; start = "top-left"; order = "columns"; serpentine = false;',
  ],
  [
    "two chains",
    { ...SQUARE, chains: 2 },
    "1,0^ 0,0^ - 1,1^ 0,1^",
    'columns = 2; rows = 2; chains = 2; start = "top-right";',
  ],
  [
    "boards that are always upright",
    { ...SQUARE, directional: false },
    "0,0^ 1,0^ 0,1^ 1,1^",
    'columns = 2; rows = 2; start = "top-left"; serpentine = false;',
  ],
  ["a wall smaller than was said", SQUARE, "1,1^ 0,1^ -", 'columns = 2; start = "top-right";'],
  [
    "a gap",
    { columns: 3, rows: 1 },
    "2,0^ 0,0^ -",
    "panels = ( { x = 128; y = 0; }, { x = 0; y = 0; } );",
  ],
  [
    "a panel on its side next to two that are not",
    SQUARE,
    "0,0> 1,0^ 1,1v -",
    "panels = ( { x = 0; y = 0; rotate = 90; }, { x = 32; y = 0; }, " +
      "{ x = 32; y = 32; rotate = 180; } );",
  ],
]) {
  test(`the simplest layout of ${what}`, () => {
    assert.equal(conclude(wall, answers), `layout = { ${keys} };`);
  });
}

test("answers that cannot all be true are reported", () => {
  assert.match(conclude(SQUARE, "0,0^ 1,0^ 0,0v"), /Panels 1 and 3 .* column 1, row 1/);
  assert.match(conclude(SQUARE, "0,0> 1,0^ 1,1^ 0,1^"), /Panels 1 and \d would overlap/);
  assert.match(conclude({ ...SQUARE, chains: 2 }, "0,0^ - -"), /first panel on cable 2/);
  assert.match(conclude({ columns: 1, rows: 1, chains: 2 }, "-"), /more cables than panels/);
});
