// SPDX-License-Identifier: MIT
/** What the console knows of the sign, kept current through its events. */

import { Api } from "./api.js";

/** @import {Topics} from "./types.js" */

/** The sign sends something at least every 10 s. */
export const SILENCE_MS = 25000;
export const RETRY_MS = 2000;

/** @type {(keyof Topics)[]} */
const EVENTS = ["messages", "display", "variables", "images", "fonts", "shown", "config"];

export class Sign {
  api = new Api(location.href);
  /** @type {Partial<Topics>} */
  state = {};
  #changes = new EventTarget();
  /** @type {EventSource | undefined} */
  #events;
  #timer = 0;

  constructor() {
    this.api.onUnauthorized = () => this.#loseSession();
    document.addEventListener("visibilitychange", () => this.connect());
    addEventListener("online", () => this.connect());
  }

  /**
   * Calls @listener with the topic's value now, if there is one, and on every change.
   * @template {keyof Topics} T
   * @param {T} topic
   * @param {(value: Topics[T]) => void} listener
   */
  on(topic, listener) {
    const call = () => {
      const value = this.state[topic];
      if (value !== undefined) listener(/** @type {Topics[T]} */ (value));
    };
    this.#changes.addEventListener(topic, call);
    call();
  }

  /**
   * @template {keyof Topics} T
   * @param {T} topic
   * @param {Topics[T]} value
   */
  set(topic, value) {
    this.state[topic] = value;
    this.#changes.dispatchEvent(new Event(topic));
  }

  /**
   * Asks for a topic that no event would bring. A failure is left to the next reconnection.
   * @param {keyof Topics} topic
   * @param {string} path
   */
  refresh(topic, path = topic) {
    return this.api.get(path).then(
      (value) => this.set(topic, value),
      () => {},
    );
  }

  /** Starts afresh. A hidden page holds no connection. */
  async connect() {
    this.#disconnect();
    if (document.hidden) return;
    try {
      const session = await this.api.get("session");
      this.set("session", session);
      if (session.role) this.#listen();
      else this.set("online", true);
    } catch {
      this.#retry();
    }
  }

  #listen() {
    this.#disconnect();
    if (document.hidden) return;
    const events = (this.#events = new EventSource(`${this.api.root}events`));
    const heard = () => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#retry(), SILENCE_MS);
    };
    heard();
    events.onopen = () => this.set("online", true);
    events.onerror = () => this.#retry();
    events.addEventListener("ping", heard);
    for (const topic of EVENTS) {
      events.addEventListener(topic, ({ data }) => {
        heard();
        this.set(topic, JSON.parse(data));
      });
    }
  }

  #disconnect() {
    clearTimeout(this.#timer);
    this.#events?.close();
  }

  #retry() {
    this.#disconnect();
    this.set("online", false);
    this.#timer = setTimeout(() => this.connect(), RETRY_MS);
  }

  #loseSession() {
    if (!this.state.session?.role) return;
    this.#disconnect();
    this.set("session", { required: true, role: null, name: null });
  }
}
