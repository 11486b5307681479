// SPDX-License-Identifier: MIT
/** Writes a new message, or edits one, with a preview. */

import { route } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { button, choose, guarded, setOptions, toast } from "../lib/widgets.js";
import { messageForm, resourceOptions } from "./message_form.js";
import { Preview } from "./preview.js";

/** @import {Sign} from "../lib/sign.js" */
/** @import {Message} from "../lib/types.js" */

export class Composer {
  element = h("form", { className: "card composer needs-post", "aria-label": "Write a message" });
  #sign;
  #preview;
  /** @type {Message | null} */
  #editing = null;
  #form;
  /** The new message, which waits while another is edited. */
  #unsent;

  /** @param {Sign} sign */
  constructor(sign) {
    this.#sign = sign;
    this.#preview = new Preview(sign.api);
    this.#unsent = this.#form = this.#newForm({});
    this.#render();

    this.element.onsubmit = guarded(() =>
      this.#editing ? this.#save(this.#editing) : this.#post({}),
    );
    this.element.oninput = () => this.#preview.show(this.#draft());
    this.element.onkeydown = ({ key, ctrlKey, metaKey }) => {
      if (key === "Enter" && (ctrlKey || metaKey)) this.element.requestSubmit();
    };
    // A browser cannot point at a bad field inside a closed fold.
    this.element.addEventListener(
      "invalid",
      ({ target }) => /** @type {Element} */ (target).closest("details")?.setAttribute("open", ""),
      true,
    );
    sign.on("fonts", () => this.#offerResources());
    sign.on("images", () => this.#offerResources());
    sign.on("zones", () => this.#offerResources());
  }

  /** @param {Message} message */
  edit(message) {
    this.#editing = message;
    this.#form = this.#newForm(message);
    this.#render();
    this.element.scrollIntoView({ block: "start" });
    this.#form.text.focus({ preventScroll: true });
  }

  /** @param {Partial<Message>} message */
  #newForm(message) {
    return messageForm(this.#sign.state, message);
  }

  #stopEditing() {
    this.#editing = null;
    this.#form = this.#unsent;
    this.#render();
  }

  #render() {
    const alert = () =>
      this.#post({ priority: "alert", repeat: this.#form.changes().repeat ?? "unlimited" });
    const actions = this.#editing
      ? [button("Cancel", () => this.#stopEditing()), h("button", "primary", "Save")]
      : [button("Send as alert", alert, "", "alert"), h("button", "primary", "Put on sign")];
    fill(
      this.element,
      h("h2", {}, this.#editing ? "Edit message" : "New message"),
      this.#form.text,
      this.#preview.element,
      this.#form.element,
      h("div", "actions", ...actions),
    );
    this.#offerResources();
    this.#preview.show(this.#draft());
  }

  #offerResources() {
    const options = resourceOptions(this.#sign.state, this.#editing?.priority === "alert");
    for (const name of /** @type {const} */ (["font", "image", "zone"])) {
      const input = this.#form.selectOf(name);
      const { value } = input;
      setOptions(input, options[name]);
      choose(input, value);
    }
    // Most signs have one zone, and their users need not know the word.
    const zone = this.#form.selectOf("zone");
    zone.closest("label")?.toggleAttribute("hidden", zone.length <= 2);
  }

  /** The whole message as it would be, or null while there is nothing to show. */
  #draft() {
    const fields = Object.entries({ ...this.#editing, ...this.#form.changes() });
    const draft = Object.fromEntries(fields.filter(([, value]) => value !== null));
    return draft.text || draft.image ? draft : null;
  }

  /** @param {object} extra */
  async #post(extra) {
    const draft = this.#draft();
    if (!draft) {
      this.#form.text.focus();
      throw new Error("Write something, or choose an image.");
    }
    if (!this.element.reportValidity()) return;
    /** @type {Message} */
    const { status } = await this.#sign.api.call("POST", "messages", { ...draft, ...extra });
    toast(status.state === "scheduled" ? "Scheduled" : "Sent to the sign");
    this.#unsent = this.#newForm({});
    this.#stopEditing();
    scrollTo(0, 0); // to the live view
  }

  /** @param {Message} message */
  async #save({ id }) {
    await this.#sign.api.call("PATCH", route`messages/${id}`, this.#form.changes());
    toast("Saved");
    this.#stopEditing();
  }
}
