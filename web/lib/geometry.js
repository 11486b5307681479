// SPDX-License-Identifier: MIT
/** Rectangles on the wall, which is the sign as seen from the front, and on the canvas. */

/** @import {Rect, Size} from "./types.js" */

/**
 * @param {{x: number, y: number, rotate: number}} panel
 * @param {Size} size Of an upright panel.
 * @returns {Rect}
 */
export function panelRect({ x, y, rotate }, { width, height }) {
  return rotate % 180 ? { x, y, width: height, height: width } : { x, y, width, height };
}

/**
 * @param {Rect} a
 * @param {Rect} b
 */
export function overlap(a, b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/**
 * The part of the canvas that a part of the wall shows. The canvas is first mirrored and then
 * turned clockwise to make the wall.
 * @param {Rect} rect
 * @param {Size & {rotate: number, mirror: boolean}} canvas
 * @returns {Rect}
 */
export function wallToCanvas(rect, canvas) {
  let { x, y, width, height } = rect;
  let wall = panelRect({ x: 0, y: 0, rotate: canvas.rotate }, canvas);
  for (let turned = 0; turned < canvas.rotate; turned += 90) {
    [x, y, width, height] = [y, wall.width - x - width, height, width];
    wall = panelRect({ x: 0, y: 0, rotate: 90 }, wall);
  }
  return { x: canvas.mirror ? canvas.width - x - width : x, y, width, height };
}
