// SPDX-License-Identifier: MIT
/** Small RGB pictures for the wizard to put on the sign. */

/** @import {Rect, Size} from "../lib/types.js" */
/** @typedef {[number, number, number]} Color */
/** @typedef {Size & {pixels: Uint8Array}} Picture */

/**
 * @param {Size} size
 * @returns {Picture}
 */
export function blankPicture({ width, height }) {
  return { width, height, pixels: new Uint8Array(3 * width * height) };
}

/**
 * @param {Picture} picture
 * @param {Rect} rect Must lie inside the picture.
 * @param {Color} color
 */
export function fillRect(picture, rect, color) {
  for (let y = rect.y; y < rect.y + rect.height; y++) {
    for (let x = rect.x; x < rect.x + rect.width; x++) {
      picture.pixels.set(color, 3 * (y * picture.width + x));
    }
  }
}

/**
 * @param {number} crc
 * @param {number} byte
 */
function crcStep(crc, byte) {
  crc ^= byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
}

/** @param {number} value */
function bigEndian(value) {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

/**
 * @param {string} type
 * @param {Uint8Array<ArrayBuffer>} data
 */
function chunk(type, data) {
  const name = new TextEncoder().encode(type);
  const crc = data.reduce(crcStep, name.reduce(crcStep, -1));
  return [bigEndian(data.length), name, data, bigEndian(~crc)];
}

/**
 * Not left to a canvas, as browsers that resist fingerprinting add noise to what one exports.
 * @param {Picture} picture
 */
export async function encodePng({ width, height, pixels }) {
  const stride = 3 * width;
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0; y < height; y++) {
    rows.set(pixels.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  }
  const deflated = new Blob([rows]).stream().pipeThrough(new CompressionStream("deflate"));
  const data = new Uint8Array(await new Response(deflated).arrayBuffer());
  const header = Uint8Array.of(...bigEndian(width), ...bigEndian(height), 8, 2, 0, 0, 0);
  const signature = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
  return new Blob(
    [
      signature,
      ...chunk("IHDR", header),
      ...chunk("IDAT", data),
      ...chunk("IEND", Uint8Array.of()),
    ],
    { type: "image/png" },
  );
}
