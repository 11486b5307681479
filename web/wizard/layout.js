// SPDX-License-Identifier: MIT
/** Works out a wall's layout: one panel shows an arrow, and the user says where and which way. */

import { overlap, panelRect } from "../lib/geometry.js";
import { contradiction, WHITE } from "./interview.js";

/** @import {Panel, Rect, Size} from "../lib/types.js" */
/** @import {Contradiction, Result, Scene} from "./interview.js" */
/** @import {Settings} from "./libconfig.js" */

/**
 * @typedef {object} Wall What the user can tell by looking.
 * @property {number} columns
 * @property {number} rows
 * @property {number} chains
 * @property {Size} panel
 * @property {boolean} directional Its grids hang rows that run left to right upside-down.
 */

/** @typedef {{column: number, row: number, rotate: number}} Place */
/** @typedef {Place | null} PlaceAnswer Null if nothing lit, which ends a chain. */
/** @typedef {Place & {chain: number, position: number}} Found */
/**
 * @typedef {object} PlaceQuestion
 * @property {"place"} kind
 * @property {Scene} scene
 * @property {number} chain
 * @property {number} position
 * @property {Found[]} found
 */

/**
 * @typedef {object} Grid
 * @property {number} columns
 * @property {number} rows
 * @property {number} chains
 * @property {string} start
 * @property {boolean} serpentine
 * @property {string} order
 */

const CORNERS = ["top-right", "top-left", "bottom-right", "bottom-left"];

/**
 * The panels that a grid stands for, by chain and then by position.
 * @param {Grid} grid
 * @param {Pick<Wall, "panel" | "directional">} wall
 * @returns {Panel[]}
 */
function gridPanels({ columns, rows, chains, start, serpentine, order }, { panel, directional }) {
  const band = rows / chains;
  const byRows = order === "rows";
  const runLength = byRows ? columns : band;

  return Array.from({ length: columns * rows }, (_, index) => {
    const chain = Math.floor(index / (columns * band));
    const position = index % (columns * band);
    const [run, step] = [Math.floor(position / runLength), position % runLength];
    const returning = serpentine && run % 2 === 1;
    const along = returning ? runLength - 1 - step : step;
    const [across, down] = byRows ? [along, run] : [run, along];
    const rightwards = start.endsWith("left") !== returning;
    return {
      chain,
      position,
      x: panel.width * (start.endsWith("left") ? across : columns - 1 - across),
      y: panel.height * (chain * band + (start.startsWith("top") ? down : band - 1 - down)),
      rotate: directional && byRows && rightwards ? 180 : 0,
    };
  });
}

/**
 * A grid with the keys that matter, if any grid fits; otherwise the list.
 * @param {Panel[]} panels By chain and then by position, with their box at (0, 0).
 * @param {Pick<Wall, "panel" | "directional">} wall
 * @returns {Settings}
 */
function simplestLayout(panels, wall) {
  const columns = new Set(panels.map((panel) => panel.x)).size;
  const rows = new Set(panels.map((panel) => panel.y)).size;
  const chains = Math.max(...panels.map((panel) => panel.chain)) + 1;

  /** @param {Panel[]} list */
  const key = (list) => list.map(({ chain, x, y, rotate }) => [chain, x, y, rotate]).join(";");
  const grids = ["rows", "columns"].flatMap((order) =>
    CORNERS.flatMap((start) =>
      [true, false].map((serpentine) => ({ columns, rows, chains, start, serpentine, order })),
    ),
  );
  const grid = grids.find((g) => rows % chains === 0 && key(gridPanels(g, wall)) === key(panels));
  if (!grid) {
    return {
      panels: panels.map(({ x, y, rotate, chain }) => ({
        x,
        y,
        ...(rotate ? { rotate } : {}),
        ...(chains > 1 ? { chain } : {}),
      })),
    };
  }

  const [runs, runLength] =
    grid.order === "rows" ? [rows / chains, columns] : [columns, rows / chains];
  const turnsMatter = runLength > 1 || (wall.directional && grid.order === "rows");
  return {
    ...(columns > 1 ? { columns } : {}),
    ...(rows > 1 ? { rows } : {}),
    ...(chains > 1 ? { chains } : {}),
    start: grid.start,
    ...(grid.order === "rows" ? {} : { order: grid.order }),
    ...(runs > 1 && turnsMatter ? { serpentine: grid.serpentine } : {}),
  };
}

/**
 * Where each panel starts along one axis. A column or row is as large as its smallest panel, so
 * that where some panels lie on their sides, a long one reaches into the empty cell beyond it.
 * @param {number[]} cells
 * @param {number[]} sizes
 */
function offsets(cells, sizes) {
  const first = Math.min(...cells);
  const starts = [0];
  for (let cell = first; cell < Math.max(...cells); cell++) {
    const here = sizes.filter((_, index) => cells[index] === cell);
    starts.push(starts[cell - first] + Math.min(...(here.length ? here : sizes)));
  }
  return cells.map((cell) => starts[cell - first]);
}

/**
 * @param {Found[]} found
 * @param {Wall} wall
 * @returns {Result | Contradiction}
 */
function conclude(found, wall) {
  const sizes = found.map(({ rotate }) => panelRect({ x: 0, y: 0, rotate }, wall.panel));
  const xs = offsets(
    found.map((place) => place.column),
    sizes.map((size) => size.width),
  );
  const ys = offsets(
    found.map((place) => place.row),
    sizes.map((size) => size.height),
  );
  const panels = found.map((place, index) => ({ ...place, x: xs[index], y: ys[index] }));

  const rects = panels.map((panel) => panelRect(panel, wall.panel));
  for (const [index, rect] of rects.entries()) {
    const other = rects.findIndex((each) => overlap(each, rect));
    if (other < index) {
      return contradiction(
        `Panels ${other + 1} and ${index + 1} would overlap, as they are turned. ` +
          "Go back and check their arrows, or leave an empty cell beside the longer one.",
      );
    }
  }
  return { kind: "result", settings: { layout: simplestLayout(panels, wall) }, notes: [] };
}

/**
 * An arrow that points up, and a frame around it.
 * @param {Rect} panel
 * @returns {Rect[]}
 */
function arrow({ x, y, width, height }) {
  const edges = [
    { x, y, width, height: 1 },
    { x, y: y + height - 1, width, height: 1 },
    { x, y, width: 1, height },
    { x: x + width - 1, y, width: 1, height },
  ];
  const margin = Math.min(width, height) >= 12 ? 2 : 0;
  const length = Math.min(width, height) - 2 * margin;
  const top = y + Math.floor((height - length) / 2);
  const head = Math.floor(length / 2);
  const rows = Array.from({ length }, (_, row) => {
    const half = row < head ? row + 1 : Math.ceil(length / 10);
    return { x: x + Math.floor(width / 2) - half, y: top + row, width: 2 * half, height: 1 };
  });
  return margin ? [...edges, ...rows] : rows;
}

/**
 * Drives every chain as if it were as long as it could be. Panels near the controller show the
 * same whatever follows them, and positions past a chain's true end light nothing.
 * @param {Wall} wall
 * @param {number} chain
 * @param {number} position
 * @returns {Scene}
 */
function scene({ columns, rows, chains, panel }, chain, position) {
  const length = columns * rows - (chains - 1);
  const across = Math.ceil(Math.sqrt(length * chains));
  const panels = Array.from({ length: length * chains }, (_, index) => ({
    x: (index % across) * panel.width,
    y: Math.floor(index / across) * panel.height,
    chain: Math.floor(index / length),
  }));
  const lit = arrow({ ...panels[chain * length + position], ...panel });
  return { trial: { layout: { panels } }, lit, color: WHITE };
}

/**
 * @param {Wall} wall
 * @returns {(answers: PlaceAnswer[]) => PlaceQuestion | Result | Contradiction}
 */
export function layoutInterview(wall) {
  const cells = wall.columns * wall.rows;

  return (answers) => {
    if (wall.chains > cells) return contradiction("There are more cables than panels.");

    /** @type {Found[]} */
    const found = [];
    let [chain, position] = [0, 0];
    for (const place of answers) {
      if (place) {
        const rival = found.findIndex((f) => f.column === place.column && f.row === place.row);
        if (rival >= 0) {
          return contradiction(
            `Panels ${rival + 1} and ${found.length + 1} cannot both be in column ` +
              `${place.column + 1}, row ${place.row + 1}. Go back and check them.`,
          );
        }
        found.push({ ...place, chain, position: position++ });
      } else if (position === 0) {
        return contradiction(
          `The first panel on cable ${chain + 1} should have lit. Check its power, that the ` +
            "cable is in its input, and the number of cables.",
        );
      }
      // Each later chain has at least one panel.
      const full = found.length === cells - (wall.chains - 1 - chain);
      if (!place || full) [chain, position] = [chain + 1, 0];
    }

    if (chain >= wall.chains) return conclude(found, wall);
    return { kind: "place", scene: scene(wall, chain, position), chain, position, found };
  };
}
