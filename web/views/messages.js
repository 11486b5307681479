// SPDX-License-Identifier: MIT
/** The Messages tab: the composer, and the playlist. */

import { route } from "../lib/api.js";
import { h, syncList } from "../lib/dom.js";
import { count, formatSchedule } from "../lib/format.js";
import { badge, button, card, iconButton, toast, toggle } from "../lib/widgets.js";
import { Composer } from "./composer.js";

/** @import {Sign} from "../lib/sign.js" */
/** @import {Message} from "../lib/types.js" */
/** @typedef {ReturnType<typeof describe>} Row */

/** A sign may hold thousands of messages, each of thousands of characters. */
const PAGE_ROWS = 50;
const ROW_CHARACTERS = 300;

/** @type {Record<string, [string, "" | "warn" | "bad"]>} */
const STATES = {
  scheduled: ["Waiting", ""],
  ended: ["Ended", "warn"],
  expired: ["Expired", "warn"],
  disabled: ["Off", ""],
  failed: ["Cannot show", "bad"],
};

/**
 * Messages take turns, and so change places, only with others of their zone and priority.
 * @param {Message} message
 */
function queueOf({ zone, priority }) {
  return `${priority} ${zone ?? ""}`;
}

/**
 * What a row shows, without what changes at every turn.
 * @param {Message} message
 * @param {boolean} nameZone
 */
function describe(message, nameZone) {
  const { id, text, image, color, enabled, schedule, repeat, status } = message;
  const details = [
    nameZone && message.zone,
    text && image,
    schedule && formatSchedule(schedule),
    typeof repeat === "number" && count(repeat, "turn"),
    message.ttl !== undefined && "temporary",
    status.problem,
  ];
  return {
    id,
    color,
    enabled,
    title: (text || `Image: ${image}`).slice(0, ROW_CHARACTERS),
    alert: message.priority === "alert",
    state: STATES[status.state],
    details: details.filter(Boolean).join(" · "),
  };
}

class Playlist {
  #sign;
  #composer;
  #rows = PAGE_ROWS;
  #list = h("ol", { className: "rows", "data-empty": "Nothing yet. Messages take turns here." });
  #more = button("Show more", () => this.#render((this.#rows += PAGE_ROWS)));
  element = card("Playlist", this.#list, this.#more);

  /**
   * @param {Sign} sign
   * @param {Composer} composer
   */
  constructor(sign, composer) {
    this.#sign = sign;
    this.#composer = composer;
    this.#more.hidden = true;
    sign.on("messages", () => this.#render());
    sign.on("zones", () => this.#render());
    sign.on("shown", () => {
      this.#markShowing();
      // A schedule that falls due changes a message's state, but not the message.
      if (this.#messages.some((message) => message.schedule)) sign.refresh("messages");
    });
  }

  get #messages() {
    return this.#sign.state.messages?.messages ?? [];
  }

  #render(rows = this.#rows) {
    const nameZones = (this.#sign.state.zones?.zones.length ?? 0) > 1;
    const items = this.#messages.slice(0, rows).map((message) => describe(message, nameZones));
    syncList(
      this.#list,
      items,
      ({ id }) => id,
      (row) => this.#renderRow(row),
    );
    this.#more.hidden = this.#messages.length <= rows;
    this.#markShowing();
  }

  #markShowing() {
    const showing = this.#sign.state.shown?.showing.map(({ id }) => id) ?? [];
    for (const row of this.#list.querySelectorAll("li")) {
      row.classList.toggle("showing", showing.includes(row.dataset.id));
    }
  }

  /** @param {Row} row */
  #renderRow({ id, title, color, enabled, alert, state, details }) {
    const lamp = h("span", "lamp");
    lamp.style.color = color;
    const enable = toggle("Show this message", enabled, (on) =>
      this.#sign.api.call("PATCH", route`messages/${id}`, { enabled: on }),
    );
    enable.className = "needs-post";
    const now = badge("On now", "good");
    now.classList.add("now");

    return h(
      "li",
      { className: enabled ? "message" : "message off", "data-id": id },
      lamp,
      h("p", { className: "title", dir: "auto" }, title),
      enable,
      h("p", "details", now, alert && badge("Alert", "bad"), state && badge(...state), details),
      h(
        "div",
        "tools needs-post",
        iconButton("up", "Move up", () => this.#move(id, -1)),
        iconButton("down", "Move down", () => this.#move(id, 1)),
        iconButton("edit", "Edit", async () => this.#composer.edit(await this.#fetch(id))),
        iconButton("delete", "Delete", () => this.#delete(id)),
      ),
    );
  }

  /**
   * @param {string} id
   * @returns {Promise<Message>}
   */
  #fetch(id) {
    return this.#sign.api.get(route`messages/${id}`);
  }

  /** @param {string} id */
  #queueWith(id) {
    const message = this.#messages.find((each) => each.id === id);
    const queue = this.#messages.filter((each) => message && queueOf(each) === queueOf(message));
    return queue.map((each) => each.id);
  }

  /**
   * @param {string} id
   * @param {number} step
   */
  async #move(id, step) {
    const queue = this.#queueWith(id);
    const other = queue[queue.indexOf(id) + step];
    if (other === undefined) return;
    const order = step < 0 ? [id, other] : [other, id];
    this.#sign.set("messages", await this.#sign.api.call("PATCH", "messages", { order }));
  }

  /** @param {string} id */
  async #delete(id) {
    const { api } = this.#sign;
    const [message, queue] = [await this.#fetch(id), this.#queueWith(id)];
    await api.call("DELETE", route`messages/${id}`);

    const undo = async () => {
      const left = new Set([id, ...this.#messages.map((each) => each.id)]);
      await api.call("PUT", route`messages/${id}`, message);
      await api.call("PATCH", "messages", { order: queue.filter((each) => left.has(each)) });
    };
    toast("Message deleted", { undo });
  }
}

/** @param {Sign} sign */
export function messagesView(sign) {
  const composer = new Composer(sign);
  sign.on("config", () => sign.refresh("zones"));
  return h("div", "page", composer.element, new Playlist(sign, composer).element);
}
