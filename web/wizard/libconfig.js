// SPDX-License-Identifier: MIT
/** Writes settings as the text of a configuration file. */

/** @typedef {string | number | boolean | Settings | Settings[]} Value */
/** @typedef {{[key: string]: Value}} Settings */

/**
 * @param {Value} value
 * @returns {string}
 */
function formatValue(value) {
  if (Array.isArray(value)) {
    return `(\n${value.map((item) => `  ${formatValue(item)}`).join(",\n")}\n)`;
  }
  if (typeof value === "object") return `{ ${formatEntries(value).join(" ")} }`;
  return JSON.stringify(value);
}

/** @param {Settings} settings */
function formatEntries(settings) {
  return Object.entries(settings).map(([key, value]) => `${key} = ${formatValue(value)};`);
}

/** @param {Settings} settings */
export function formatSettings(settings) {
  return `${formatEntries(settings).join("\n")}\n`;
}
