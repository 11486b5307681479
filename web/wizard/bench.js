// SPDX-License-Identifier: MIT
/** Borrows one output for the wizard, and gives the sign back as it was. */

import { route } from "../lib/api.js";
import { wallToCanvas } from "../lib/geometry.js";
import { formatSettings } from "./libconfig.js";
import { blankPicture, encodePng, fillRect } from "./picture.js";

/** @import {Api} from "../lib/api.js" */
/** @import {Outputs, Status} from "../lib/types.js" */
/** @import {Scene} from "./interview.js" */
/** @import {Settings} from "./libconfig.js" */

export class Bench {
  #api;
  #name;
  #trialRoute;
  #tried = "";
  /** @type {Blob | null} The picture that was held before. */
  #held = null;

  /**
   * @param {Api} api
   * @param {string} name
   */
  constructor(api, name) {
    this.#api = api;
    this.#name = name;
    this.#trialRoute = route`outputs/${name}/trial`;
  }

  async open() {
    /** @type {Status} */
    const { source } = await this.#api.get("status");
    if (source === "frame") this.#held = await this.#api.blob("frame.png");
  }

  /**
   * Resolves once the panels show @scene.
   * @param {Scene} scene
   * @param {Settings} known What earlier steps found, which the scene's trial is laid over.
   */
  async show({ trial, lit, color }, known = {}) {
    // Below the other outputs, which would otherwise show a part of the scene too.
    /** @type {Outputs} */
    const { outputs, rotate, mirror } = await this.#api.get("outputs");
    const others = outputs.filter((output) => output.name !== this.#name);
    const y = Math.max(0, ...others.map((output) => output.y + output.height));
    const onTrial = outputs.some((output) => output.name === this.#name && output.on_trial);
    const text = formatSettings({ ...known, ...trial, x: 0, y });
    if (text !== this.#tried || !onTrial) await this.#try(text);

    /** @type {Status} */
    const { width, height } = await this.#api.get("status");
    const picture = blankPicture({ width, height });
    for (const rect of lit) {
      const area = wallToCanvas({ ...rect, y: y + rect.y }, { width, height, rotate, mirror });
      fillRect(picture, area, color);
    }
    await this.#api.call("PUT", "frame", await encodePng(picture));
  }

  /**
   * Runs the output on exactly the text that the user is to paste, with a test pattern.
   * @param {Settings} settings
   * @param {string} pattern
   */
  async tryResult(settings, pattern) {
    await this.#try(formatSettings(settings));
    await this.#api.call("PUT", "pattern", { name: pattern });
  }

  /** Brings the sign's own content back, and leaves the trial on. */
  async keep() {
    await this.#api.call(this.#held ? "PUT" : "DELETE", "frame", this.#held ?? undefined);
  }

  async restore() {
    await this.#api.call("DELETE", this.#trialRoute);
    await this.keep();
  }

  /** The most that a page which is closing can do. */
  abandon() {
    for (const path of [this.#trialRoute, "frame"]) {
      this.#api.request("DELETE", path, undefined, { keepalive: true }).catch(() => {});
    }
  }

  /** @param {string} text */
  async #try(text) {
    await this.#api.call("PUT", this.#trialRoute, text);
    this.#tried = text;
  }
}
