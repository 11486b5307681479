// SPDX-License-Identifier: MIT
/** Draws a picture as round LEDs, at a cost that does not depend on their number. */

import { h } from "./dom.js";

/** @import {Frame} from "./frames.js" */
/** @import {Rect, Size} from "./types.js" */

const UNLIT = "#1d1d21";
const BOARD = "#08080a";
/** In the screen's own pixels. Dots any smaller only darken the picture. */
const MIN_DOT_PITCH = 3;
/** In CSS pixels. */
const MAX_PITCH = 14;

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * One LED's square of board, with a round hole.
 * @param {number} pitch
 */
function holeTile(pitch) {
  const tile = h("canvas", { width: pitch, height: pitch });
  const context = contextOf(tile);
  context.fillStyle = BOARD;
  context.rect(0, 0, pitch, pitch);
  // A small dot sits off centre, so that the gap falls on one whole pixel.
  if (pitch < 6) context.rect(0, 0, pitch - 1, pitch - 1);
  else context.arc(pitch / 2, pitch / 2, pitch * 0.43, 0, 2 * Math.PI);
  context.fill("evenodd");
  return tile;
}

export class LedView {
  /** Exactly covers the LEDs, for what is to be laid over them. */
  face = h("div", "leds-face");
  /** Its width and its CSS max-height bound the picture. */
  element = h("div", "leds", this.face);
  #canvas;
  #source = h("canvas", { width: 0, height: 0 });
  /** @type {CanvasPattern | null} */
  #holes = null;
  #pitch = 1;
  /** @type {Rect[] | null} */
  #areas = null;

  /** @param {string} label */
  constructor(label) {
    this.#canvas = h("canvas", { width: 0, height: 0, role: "img", "aria-label": label });
    this.face.append(this.#canvas);
    // Deferred, since fitting changes the height of what is observed.
    new ResizeObserver(() => requestAnimationFrame(() => this.#fit())).observe(this.element);
  }

  /** @param {Rect[] | null} areas Where there are LEDs; null for everywhere. */
  setAreas(areas) {
    this.#areas = areas;
    this.#draw();
  }

  /** @param {Frame} frame */
  showFrame({ width, height, pixels }) {
    const image = new ImageData(width, height);
    const { data } = image;
    for (let from = 0, to = 0; to < data.length; from += 3, to += 4) {
      data[to] = pixels[from];
      data[to + 1] = pixels[from + 1];
      data[to + 2] = pixels[from + 2];
      data[to + 3] = 255;
    }
    this.#resize(image).putImageData(image, 0, 0);
    this.#draw();
  }

  /**
   * @param {ImageBitmap} bitmap
   * @param {Size} size Of one picture, if @bitmap is a stack of them.
   * @param {number} index
   */
  showBitmap(bitmap, size = bitmap, index = 0) {
    this.#resize(size).drawImage(bitmap, 0, -index * size.height);
    this.#draw();
  }

  /** @param {Size} size */
  #resize({ width, height }) {
    if (this.#source.width !== width || this.#source.height !== height) {
      Object.assign(this.#source, { width, height });
      this.#fit();
    }
    return contextOf(this.#source);
  }

  /** An LED takes a whole number of the screen's pixels, or the dots would shimmer. */
  #fit() {
    const { width, height } = this.#source;
    const room = this.element.clientWidth;
    if (!width || !room) return;
    const maxHeight = parseFloat(getComputedStyle(this.element).maxHeight);
    const exact = devicePixelRatio * Math.min(room / width, maxHeight / height, MAX_PITCH);
    const dotted = exact >= MIN_DOT_PITCH;
    this.#pitch = Math.max(1, Math.floor(exact));

    const scale = (dotted ? this.#pitch : exact) / devicePixelRatio;
    this.face.style.width = `${width * scale}px`;
    this.face.style.height = `${height * scale}px`;
    Object.assign(this.#canvas, { width: width * this.#pitch, height: height * this.#pitch });
    const context = contextOf(this.#canvas);
    this.#holes = dotted ? context.createPattern(holeTile(this.#pitch), "repeat") : null;
    this.#draw();
  }

  #draw() {
    const { width, height } = this.#canvas;
    if (!width) return;
    const context = contextOf(this.#canvas);
    const pitch = this.#pitch;
    context.save();
    context.fillStyle = BOARD;
    context.fillRect(0, 0, width, height);
    context.fillStyle = UNLIT;
    for (const area of this.#areas ?? [{ x: 0, y: 0, width, height }]) {
      context.fillRect(area.x * pitch, area.y * pitch, area.width * pitch, area.height * pitch);
    }
    context.globalCompositeOperation = "lighten";
    context.imageSmoothingEnabled = false;
    context.drawImage(this.#source, 0, 0, width, height);

    if (this.#holes) {
      context.globalCompositeOperation = "source-over";
      context.fillStyle = this.#holes;
      context.fillRect(0, 0, width, height);
      // The glow between the dots, which leaves their own colour true.
      context.globalCompositeOperation = "lighten";
      context.globalAlpha = 0.35;
      context.imageSmoothingEnabled = true;
      context.drawImage(this.#source, 0, 0, width, height);
    }
    context.restore();
  }
}
