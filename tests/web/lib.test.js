// SPDX-License-Identifier: MIT
import assert from "node:assert/strict";
import { test } from "node:test";

import { ApiError, route } from "../../web/lib/api.js";
import { formatSchedule } from "../../web/lib/format.js";
import { FrameReader } from "../../web/lib/frames.js";

// A frame of 2 x 1, a sign of life, and a frame of 1 x 1.
const LIVE = Uint8Array.of(0, 2, 0, 1, 1, 2, 3, 4, 5, 6, 0, 0, 0, 0, 0, 1, 0, 1, 7, 8, 9);
const LAST = { width: 1, height: 1, pixels: Uint8Array.of(7, 8, 9) };

test("live frames survive being cut anywhere", () => {
  const reader = new FrameReader();
  const frames = [...LIVE].map((byte) => reader.push(Uint8Array.of(byte))).filter(Boolean);
  assert.deepEqual(frames, [{ width: 2, height: 1, pixels: LIVE.slice(4, 10) }, LAST]);
});

test("of frames that come together only the newest is given", () => {
  assert.deepEqual(new FrameReader().push(LIVE), LAST);
});

test("names in routes are escaped", () => {
  assert.equal(route`images/${"50% off?#é"}`, "images/50%25%20off%3F%23%C3%A9");
  for (const name of ["", ".", ".."]) assert.throws(() => route`messages/${name}`, /cannot use/);
});

test("an error gives the sign's own words, if it has any", () => {
  assert.equal(new ApiError(400, '{"detail": "size: too large"}').message, "size: too large");
  assert.match(new ApiError(502, "<html>").message, /502/);
});

test("schedules read as words", () => {
  const days = ["mon", "tue", "wed", "sat", "sun"];
  assert.equal(
    formatSchedule({ days, times: ["09:00-17:30"], until: "2027-03-01" }),
    "Mon–Wed, Sat, Sun 09:00–17:30 until 2027-03-01",
  );
});
