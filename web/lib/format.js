// SPDX-License-Identifier: MIT
/** Numbers and schedules in words. */

/** @import {Schedule, Size} from "./types.js" */

export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/** @param {string} word */
export function capitalize(word) {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {Size} size */
export function formatSize({ width, height }) {
  return `${width} × ${height}`;
}

/** @param {number} bytes */
export function formatBytes(bytes) {
  return bytes < 999500 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @param {number} seconds */
export function formatDuration(seconds) {
  if (seconds < 60) return `${Math.round(seconds)} s`;
  if (seconds < 3600 || (seconds < 7200 && seconds % 3600))
    return `${Math.round(seconds / 60)} min`;
  if (seconds < 48 * 3600) return `${Math.round(seconds / 3600)} h`;
  return count(Math.round(seconds / 86400), "day");
}

/** @param {string[]} days Runs of three or more become ranges. */
function formatDays(days) {
  /** @type {string[][]} */
  const runs = [[]];
  for (const day of DAYS) {
    if (days.includes(day)) runs[runs.length - 1].push(capitalize(day));
    else runs.push([]);
  }
  return runs.flatMap((run) => (run.length > 2 ? `${run[0]}–${run.at(-1)}` : run)).join(", ");
}

/** @param {Schedule} schedule */
export function formatSchedule({ from, until, days, times }) {
  return [
    days && formatDays(days),
    times?.join(", ").replaceAll("-", "–"),
    from && `from ${from.replace("T", " ")}`,
    until && `until ${until.replace("T", " ")}`,
  ]
    .filter(Boolean)
    .join(" ");
}
