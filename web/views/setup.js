// SPDX-License-Identifier: MIT
/** The Set-up tab: test patterns, and the way into the wizard. */

import { route } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { capitalize } from "../lib/format.js";
import { button, card, confirmed, field, hint, select, setOptions } from "../lib/widgets.js";
import { Wizard } from "./wizard.js";

/** @import {Sign} from "../lib/sign.js" */

/** @param {Sign} sign */
function patternsCard(sign) {
  const list = h("div", "chips needs-post");
  const about = h("p", { className: "hint", "aria-live": "polite" });

  /**
   * @param {HTMLElement} [chosen]
   * @param {string} description
   */
  const mark = (chosen, description = "Choose a pattern to check the panels with.") => {
    for (const chip of list.children) chip.setAttribute("aria-pressed", `${chip === chosen}`);
    about.textContent = description;
  };

  sign.on("patterns", ({ patterns }) => {
    const chips = patterns.map(({ name, description }) => {
      const chip = button(capitalize(name), async () => {
        if (chip.getAttribute("aria-pressed") === "true") return sign.api.call("DELETE", "frame");
        await sign.api.call("PUT", "pattern", { name });
        mark(chip, capitalize(description));
      });
      return chip;
    });
    fill(list, ...chips);
    mark();
  });
  sign.on("shown", ({ source }) => source === "frame" || mark());
  sign.on("online", (online) => online && sign.refresh("patterns"));
  return card("Test patterns", list, about);
}

/**
 * @param {Sign} sign
 * @param {(wizard: Wizard) => void} onOpen
 */
function wizardCard(sign, onOpen) {
  const choice = select([]);
  const chooser = field("Output", choice);
  const chosen = () => sign.state.config?.outputs.find(({ name }) => name === choice.value);

  /** @param {"panel" | "layout"} task */
  const start = async (task) => {
    const { name, on_trial } = chosen() ?? {};
    if (!name) return;
    if (on_trial) {
      if (!(await confirmed(`“${name}” is still on trial settings.`, "End that trial"))) return;
      await sign.api.call("DELETE", route`outputs/${name}/trial`);
    }
    onOpen(await Wizard.open(sign, name, task));
  };
  /**
   * @param {string} symptom
   * @param {string} label
   * @param {"panel" | "layout"} task
   */
  const offer = (symptom, label, task) => {
    const element = button("", () => start(task), "offer", "forward");
    element.prepend(h("span", {}, h("strong", {}, label), h("span", "hint", symptom)));
    return element;
  };

  const panel = offer(
    "Each panel is scrambled, or its colours are wrong",
    "Identify a panel",
    "panel",
  );
  const layout = offer(
    "Panels are in the wrong order, or upside-down",
    "Work out the layout",
    "layout",
  );
  choice.onchange = () => (panel.hidden = chosen()?.driver !== "hub75");
  sign.on("config", ({ outputs }) => {
    setOptions(
      choice,
      outputs.map(({ name, driver }) => [name, `${name} (${driver.toUpperCase()})`]),
    );
    chooser.hidden = outputs.length === 1;
    choice.dispatchEvent(new Event("change"));
  });

  return card(
    "Wiring wizard",
    hint("It lights a part of the sign, you tap what you see, and it writes the configuration."),
    h("div", "stack needs-admin", chooser, panel, layout),
    h("p", "hint unless-admin", "Sign in with an admin token to use it."),
  );
}

/** @param {Sign} sign */
export function setupView(sign) {
  /** @param {Wizard} wizard */
  const show = async (wizard) => {
    const opener = document.activeElement;
    /** @param {boolean} open */
    const setOpen = (open) => {
      sign.set("wizard", open);
      document.body.classList.toggle("in-wizard", open);
    };
    setOpen(true);
    page.after(wizard.element);
    await wizard.run();
    wizard.element.remove();
    setOpen(false);
    if (opener instanceof HTMLElement) opener.focus();
  };
  const page = h("div", "page", wizardCard(sign, show), patternsCard(sign));
  return page;
}
