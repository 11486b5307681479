// SPDX-License-Identifier: MIT
/** Builds the page. Strings always become text nodes, so users' text is never markup. */

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {{[name: `${string}-${string}`]: string}} Attributes */

/** @param {Child[]} children */
function present(children) {
  return /** @type {(Node | string)[]} */ (children.filter(Boolean));
}

/**
 * Makes an element. Properties with a hyphen, and "role", are set as attributes.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Partial<HTMLElementTagNameMap[Tag]> & Attributes} properties Or its classes.
 * @param {Child[]} children
 */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  const all = typeof properties === "string" ? { className: properties } : properties;
  for (const [name, value] of Object.entries(all)) {
    if (name.includes("-") || name === "role") element.setAttribute(name, String(value));
    else Reflect.set(element, name, value);
  }
  element.append(...present(children));
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...present(children));
}

/** @type {WeakMap<Element, {key: string, json: string}>} */
const rendered = new WeakMap();

/**
 * Makes @list show @items, keeping the rows that have not changed. Focus stays on the same control
 * of the same item, so that a change made elsewhere does not throw a keyboard user out.
 * @template Item
 * @param {Element} list
 * @param {Item[]} items Plain data.
 * @param {(item: Item) => string} keyOf Items may share a key.
 * @param {(item: Item) => HTMLElement} render
 */
export function syncList(list, items, keyOf, render) {
  /** @param {Element | undefined} row */
  const controls = (row) => [...(row?.querySelectorAll("button, input") ?? [])];
  const old = new Map([...list.children].map((row) => [rendered.get(row)?.key, row]));
  const active = document.activeElement;
  const [focusKey, focusRow] = [...old].find(([, row]) => row.contains(active)) ?? [];
  const focusIndex = controls(focusRow).findIndex((control) => control === active);

  const rows = items.map((item) => {
    const [key, json] = [keyOf(item), JSON.stringify(item)];
    const kept = old.get(key);
    old.delete(key);
    const row = kept && rendered.get(kept)?.json === json ? kept : render(item);
    rendered.set(row, { key, json });
    return row;
  });
  const wanted = new Set(rows);
  for (const row of [...list.children]) if (!wanted.has(row)) row.remove();
  rows.forEach((row, index) => {
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
  });

  const heir = controls(rows.find((row) => rendered.get(row)?.key === focusKey))[focusIndex];
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/**
 * Runs @task while @element is on screen in a visible tab, and aborts it when it is not.
 * @param {Element} element
 * @param {(signal: AbortSignal) => void} task
 */
export function whileVisible(element, task) {
  /** @type {AbortController | undefined} */
  let running;
  let onScreen = false;
  const update = () => {
    if (!onScreen || document.hidden) {
      running?.abort();
      running = undefined;
    } else if (!running) {
      running = new AbortController();
      task(running.signal);
    }
  };
  new IntersectionObserver((entries) => {
    onScreen = entries[entries.length - 1].isIntersecting;
    update();
  }).observe(element);
  document.addEventListener("visibilitychange", update);
}

/** @param {number} ms */
export function sleep(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
