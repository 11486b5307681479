// SPDX-License-Identifier: MIT
/** Cuts the bytes of GET live into frames. */

/** @typedef {{width: number, height: number, pixels: Uint8Array}} Frame */

const HEADER_BYTES = 4;

export class FrameReader {
  #buffer = new Uint8Array(HEADER_BYTES);
  #filled = 0;
  /** @type {Frame | null} The one being filled; null while in a header. */
  #frame = null;

  /**
   * Returns the newest frame that @chunk completes, so that a slow page skips the others.
   * @param {Uint8Array} chunk
   */
  push(chunk) {
    let newest = null;
    while (chunk.length) {
      const part = chunk.subarray(0, this.#buffer.length - this.#filled);
      this.#buffer.set(part, this.#filled);
      this.#filled += part.length;
      chunk = chunk.subarray(part.length);
      if (this.#filled < this.#buffer.length) break;

      this.#filled = 0;
      if (this.#frame) {
        newest = this.#frame;
        this.#frame = null;
        this.#buffer = new Uint8Array(HEADER_BYTES);
      } else {
        this.#beginFrame();
      }
    }
    return newest;
  }

  #beginFrame() {
    const header = new DataView(this.#buffer.buffer);
    const [width, height] = [header.getUint16(0), header.getUint16(2)];
    if (!width || !height) return; // a sign of life
    this.#buffer = new Uint8Array(3 * width * height);
    this.#frame = { width, height, pixels: this.#buffer };
  }
}
