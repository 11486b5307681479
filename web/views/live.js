// SPDX-License-Identifier: MIT
/** The sign as it looks now. Frames flow only while this is on screen. */

import { fill, h, sleep, svg, whileVisible } from "../lib/dom.js";
import { formatSize } from "../lib/format.js";
import { FrameReader } from "../lib/frames.js";
import { LedView } from "../lib/leds.js";
import { RETRY_MS, SILENCE_MS } from "../lib/sign.js";
import { button } from "../lib/widgets.js";

/** @import {Frame} from "../lib/frames.js" */
/** @import {Sign} from "../lib/sign.js" */
/** @import {Panels, Rect} from "../lib/types.js" */

/**
 * Reads frames until the connection ends, falls silent or is no longer wanted.
 * @param {Sign} sign
 * @param {AbortSignal} unwanted
 * @param {(frame: Frame) => void} onFrame
 */
async function readFrames(sign, unwanted, onFrame) {
  const connection = new AbortController();
  const hangUp = () => connection.abort();
  unwanted.addEventListener("abort", hangUp, { signal: connection.signal });
  let watchdog = setTimeout(hangUp, SILENCE_MS);
  try {
    const reply = await sign.api.request("GET", "live", undefined, { signal: connection.signal });
    const chunks = /** @type {ReadableStream<Uint8Array>} */ (reply.body).getReader();
    const frames = new FrameReader();
    for (let chunk; !(chunk = await chunks.read()).done;) {
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, SILENCE_MS);
      const frame = frames.push(chunk.value);
      if (frame) onFrame(frame);
    }
  } catch {
    // The events say when the sign is unreachable.
  }
  clearTimeout(watchdog);
  hangUp();
}

/** @param {Rect} rect */
function centre({ x, y, width, height }) {
  return { x: x + width / 2, y: y + height / 2 };
}

/**
 * Outlines each panel, numbers it from the controller, and points on to the next of its chain.
 * @param {Panels} wall
 */
function wiring({ panels, panel: size, chains }) {
  const radius = Math.min(size.width, size.height) / 5;
  return panels.map((panel, index) => {
    const { x, y, width, height, chain, position } = panel;
    const middle = centre(panel);
    const label = `${chains > 1 ? "ABC"[chain] : ""}${position + 1}`;
    const mark = svg(
      "g",
      { class: position ? "panel" : "panel first" },
      svg("rect", { x, y, width, height }),
      svg("circle", { cx: middle.x, cy: middle.y, r: radius }),
      svg("text", { ...middle, "font-size": radius * 1.1 }, label),
    );

    const next = panels[index + 1];
    if (next?.chain === chain) {
      const [dx, dy] = [centre(next).x - middle.x, centre(next).y - middle.y];
      const [tip, barb] = [Math.hypot(dx, dy) - 1.3 * radius, radius / 2];
      const turn = (Math.atan2(dy, dx) * 180) / Math.PI;
      mark.append(
        svg("path", {
          d: `M${1.3 * radius} 0H${tip}m${-barb} ${-barb}L${tip} 0l${-barb} ${barb}`,
          transform: `translate(${middle.x} ${middle.y}) rotate(${turn})`,
        }),
      );
    }
    return mark;
  });
}

/** @param {Sign} sign */
export function liveView(sign) {
  const leds = new LedView("What the sign shows now");
  const overlay = svg("svg", { class: "wiring", "aria-hidden": "true" });
  const caption = h("p");
  const showWiring = button(
    "Panels",
    () => showWiring.setAttribute("aria-pressed", `${overlay.classList.toggle("on")}`),
    "quiet",
    "panels",
  );
  showWiring.setAttribute("aria-pressed", "false");
  leds.face.append(overlay);

  sign.on("config", ({ outputs }) => {
    const walls = outputs.map((output) => output.wired ?? output);
    leds.setAreas(walls.flatMap((wall) => wall.panels));
    fill(overlay, ...walls.flatMap(wiring));
  });
  sign.on("shown", (status) => {
    const simulated = status.outputs.some((output) => output.simulated);
    caption.textContent = `${formatSize(status)} LEDs${simulated ? " · simulated" : ""}`;
  });

  /** @type {Frame | null} */
  let waiting = null;
  const paint = () => {
    if (!waiting) return;
    const viewBox = `0 0 ${waiting.width} ${waiting.height}`;
    if (overlay.getAttribute("viewBox") !== viewBox) overlay.setAttribute("viewBox", viewBox);
    leds.showFrame(waiting);
    waiting = null;
  };

  const stage = h(
    "section",
    { className: "stage live", "aria-label": "Live view" },
    leds.element,
    h("footer", {}, caption, showWiring),
  );
  whileVisible(stage, async (signal) => {
    while (!signal.aborted) {
      await readFrames(sign, signal, (frame) => {
        if (!waiting) requestAnimationFrame(paint);
        waiting = frame;
      });
      await sleep(RETRY_MS);
    }
  });
  return stage;
}
