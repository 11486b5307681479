// SPDX-License-Identifier: MIT
/** A draft as the sign's own renderer draws it: a still while typing, and then in motion. */

import { h, sleep, whileVisible } from "../lib/dom.js";
import { LedView } from "../lib/leds.js";
import { explain } from "../lib/widgets.js";

/** @import {Api} from "../lib/api.js" */
/** @import {Film} from "../lib/types.js" */

const TYPING_MS = 150;
const STILL_MS = 1200;
const REEL_FRAMES = 90;

export class Preview {
  #api;
  #leds = new LedView("Preview of the message");
  #stage = h("div", "stage preview", this.#leds.element, h("footer", {}, h("p", {}, "Preview")));
  #problem = h("p", { className: "problem", role: "alert" });
  element = h("div", { className: "stack", hidden: true }, this.#stage, this.#problem);
  /** @type {object | null} */
  #draft = null;
  #playing = new AbortController();
  #onScreen = false;

  /** @param {Api} api */
  constructor(api) {
    this.#api = api;
    whileVisible(this.element, (signal) => {
      this.#onScreen = true;
      this.show(this.#draft);
      signal.onabort = () => {
        this.#onScreen = false;
        this.#playing.abort();
      };
    });
  }

  /** @param {object | null} draft A message's fields. */
  async show(draft) {
    this.#playing.abort();
    const { signal } = (this.#playing = new AbortController());
    this.#draft = draft;
    this.element.hidden = !draft;
    if (!draft) return;
    try {
      await this.#play(draft, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#stage.hidden = true;
      this.#problem.textContent = explain(error);
    }
  }

  /**
   * @param {object} draft
   * @param {AbortSignal} signal
   */
  async #play(draft, signal) {
    await sleep(TYPING_MS);
    signal.throwIfAborted();
    const reply = await this.#api.request("POST", "preview.png", draft);
    const still = await createImageBitmap(await reply.blob());
    signal.throwIfAborted();
    this.#stage.hidden = false;
    this.#problem.textContent = "";
    this.#leds.showBitmap(still);

    await sleep(STILL_MS);
    signal.throwIfAborted();
    if (matchMedia("(prefers-reduced-motion: reduce)").matches || !this.#onScreen) return;
    const first = await this.#fetchReel(draft, 0);
    if (first.film.frames === 1) return;
    // A long turn comes in reels, each fetched while the one before it plays.
    for (let reel = first; ;) {
      signal.throwIfAborted();
      const next = reel.end < reel.film.duration ? this.#fetchReel(draft, reel.end) : first;
      [, reel] = await Promise.all([this.#playReel(reel, signal), next]);
    }
  }

  /**
   * @param {object} draft
   * @param {number} at
   */
  async #fetchReel(draft, at) {
    /** @type {Film} */
    const film = await this.#api.call(
      "POST",
      `preview?at=${at.toFixed(6)}&frames=${REEL_FRAMES}`,
      draft,
    );
    const png = Uint8Array.from(atob(film.png), (character) => character.charCodeAt(0));
    const strip = await createImageBitmap(new Blob([png]));
    // A single frame stands for the rest of the turn.
    const end = film.frames > 1 ? at + film.frames / film.fps : film.duration;
    return { film, strip, at, end };
  }

  /**
   * @param {{film: Film, strip: ImageBitmap, at: number, end: number}} reel
   * @param {AbortSignal} signal
   */
  async #playReel({ film, strip, at, end }, signal) {
    const start = performance.now();
    for (let shown = -1; !signal.aborted; await new Promise(requestAnimationFrame)) {
      const seconds = (performance.now() - start) / 1000;
      if (at + seconds >= end) return;
      const index = Math.min(Math.floor(seconds * film.fps), film.frames - 1);
      if (index !== shown) this.#leds.showBitmap(strip, film, (shown = index));
    }
  }
}
