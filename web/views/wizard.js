// SPDX-License-Identifier: MIT
/** Leads the user through the interviews of web/wizard, one screen at a time. */

import { route } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { LedView } from "../lib/leds.js";
import {
  button,
  disclosure,
  explain,
  field,
  guarded,
  hint,
  notice,
  select,
  toast,
  wholeNumber,
} from "../lib/widgets.js";
import { Bench } from "../wizard/bench.js";
import { layoutInterview } from "../wizard/layout.js";
import { formatSettings } from "../wizard/libconfig.js";
import { panelInterview } from "../wizard/panel.js";
import { askColor, askLed, askPlace } from "./wizard_questions.js";

/** @import {Child} from "../lib/dom.js" */
/** @import {Sign} from "../lib/sign.js" */
/** @import {Hub75, Output, Size} from "../lib/types.js" */
/** @import {Contradiction, Result, Scene} from "../wizard/interview.js" */
/** @import {Settings} from "../wizard/libconfig.js" */
/** @import {Screen} from "./wizard_questions.js" */

/**
 * @template Question, Answer
 * @typedef {object} Interview
 * @property {(answers: Answer[]) => Question | Result | Contradiction} next
 * @property {(question: Question, answer: (answer: Answer) => unknown) => Screen} ask
 * @property {Settings} known What its trials and its result are laid over.
 * @property {() => unknown} intro Shows the screen before its first question.
 * @property {(found: Settings) => unknown} [sequel]
 */

const TASKS = {
  panel: {
    name: "Identify a panel",
    result: {
      title: "This is your panel",
      check: "The first panel should show a clean 1 and an arrow.",
    },
  },
  layout: {
    name: "Work out the layout",
    result: {
      title: "This is your layout",
      check: "The panels should be numbered from the controller, and every arrow should point up.",
    },
  },
};
const MAX_PANELS_A_SIDE = 32;

/**
 * The clipboard API is missing from pages that come by plain HTTP, as most signs' do.
 * @param {HTMLTextAreaElement} box
 */
async function copy(box) {
  box.select();
  if (isSecureContext) await navigator.clipboard.writeText(box.value);
  else if (!document.execCommand("copy")) throw new Error("Copy the selected text by hand.");
  toast("Copied");
}

/** @param {Settings} settings */
function configurationBox(settings) {
  const value = formatSettings(settings).trim();
  const rows = value.split("\n").length + 1;
  return h("textarea", {
    className: "code",
    readOnly: true,
    rows,
    value,
    "aria-label": "Configuration",
  });
}

/** @param {string[]} names */
function optionalChoice(names) {
  return select([
    ["", "As configured"],
    ...names.map((name) => /** @type {[string, string]} */ ([name, name])),
  ]);
}

export class Wizard {
  element = h("section", { className: "card wizard", "aria-label": "Wiring wizard" });
  #sign;
  #output;
  #bench;
  #task;
  #model = new LedView("What the simulated panels show");
  /** Settles when the sign has done all that was asked of it. */
  #idle = Promise.resolve();
  #close = () => {};

  /**
   * @param {Sign} sign
   * @param {Output} output
   * @param {"panel" | "layout"} task
   */
  constructor(sign, output, task) {
    this.#sign = sign;
    this.#output = output;
    this.#task = task;
    this.#bench = new Bench(sign.api, output.name);
  }

  /**
   * @param {Sign} sign
   * @param {string} name
   * @param {"panel" | "layout"} task
   */
  static async open(sign, name, task) {
    const wizard = new Wizard(sign, await sign.api.get(route`outputs/${name}`), task);
    await wizard.#bench.open();
    return wizard;
  }

  /** Resolves when the user leaves. */
  async run() {
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener("pagehide", () => this.#bench.abandon(), { signal });
    addEventListener("hashchange", () => this.#leave(() => this.#bench.restore()), { signal });
    const closed = new Promise((resolve) => (this.#close = () => resolve(null)));
    this.#do(() =>
      this.#task === "panel"
        ? this.#introducePanel()
        : this.#introduceLayout({}, this.#output.panel),
    );
    await closed;
    listening.abort();
  }

  /**
   * Runs one step at a time, with the screen's controls out of use meanwhile.
   * @param {() => unknown} step
   * @param {() => unknown} [back]
   */
  #do(step, back) {
    return (this.#idle = this.#idle.then(async () => {
      this.element.inert = true;
      try {
        await step();
      } catch (error) {
        const retry = button("Try again", () => this.#do(step, back), "primary");
        this.#show("That did not work", [notice("bad", explain(error)), retry], back);
      }
      this.element.inert = false;
      this.element.querySelector("h2")?.focus({ preventScroll: true });
    }));
  }

  /**
   * Closes even if the sign cannot be reached; the console then says that a trial is on.
   * @param {() => Promise<void>} handBack
   */
  #leave(handBack) {
    return this.#do(async () => {
      await guarded(handBack)();
      this.#close();
    });
  }

  /**
   * @param {string} title
   * @param {Child[]} body
   * @param {() => unknown} [back]
   */
  #show(title, body, back, progress = TASKS[this.#task].name) {
    const bar = h(
      "div",
      "wizard-bar",
      back ? button("Back", () => this.#do(back), "quiet", "back") : h("span"),
      hint(progress),
      button("Cancel", () => this.#leave(() => this.#bench.restore()), "quiet"),
    );
    fill(this.element, bar, h("h2", { tabIndex: -1 }, title), ...body);
  }

  /**
   * @param {string} title
   * @param {Child[]} fields
   * @param {() => unknown} begin
   */
  #showForm(title, fields, begin) {
    const back = () => this.#showForm(title, fields, begin);
    const onsubmit = guarded(() => this.#do(begin, back));
    this.#show(title, [
      h("form", { className: "stack", onsubmit }, ...fields, h("button", "primary", "Start")),
    ]);
  }

  async #introducePanel() {
    /** @type {Hub75} */
    const { presets, chips, row_addresses } = await this.#sign.api.get("hub75");
    const width = wholeNumber(8, 512, this.#output.panel.width);
    const height = wholeNumber(4, 128, this.#output.panel.height);
    const extras = { chip: optionalChoice(chips), row_address: optionalChoice(row_addresses) };
    const fields = [
      hint(
        "Count the LEDs of one panel, or read its label. " +
          "If you can, turn it so that the arrows on its back point up.",
      ),
      h("div", "fields", field("LEDs across", width), field("LEDs down", height)),
      h(
        "div",
        "folds",
        disclosure(
          "If it stays dark, or lights the wrong rows",
          h(
            "div",
            "fields",
            field("Driver chip", extras.chip),
            field("Row addressing", extras.row_address),
          ),
        ),
      ),
    ];

    const intro = () =>
      this.#showForm("How big is one panel?", fields, () => {
        const size = { width: width.valueAsNumber, height: height.valueAsNumber };
        const chosen = Object.entries(extras).filter(([, input]) => input.value);
        return this.#advance({
          next: panelInterview(size, presets),
          ask: (question, answer) =>
            "probe" in question ? askLed(question, size, answer) : askColor(answer),
          known: Object.fromEntries(chosen.map(([key, input]) => [key, input.value])),
          intro,
          sequel: (found) => this.#introduceLayout(found, size),
        });
      });
    intro();
  }

  /**
   * @param {Settings} known
   * @param {Size} panel
   */
  #introduceLayout(known, panel) {
    this.#task = "layout";
    const { panels, chains, max_chains, directional } = this.#output;
    const columns = wholeNumber(1, MAX_PANELS_A_SIDE, new Set(panels.map(({ x }) => x)).size);
    const rows = wholeNumber(1, MAX_PANELS_A_SIDE, new Set(panels.map(({ y }) => y)).size);
    const cables = wholeNumber(1, max_chains, chains);
    const fields = [
      hint(
        "Count the panels as you see them from the front. If the wall has gaps, count those too.",
      ),
      h("div", "fields", field("Panels across", columns), field("Panels down", rows)),
      max_chains > 1 && field("Ribbon cables that leave the controller", cables),
    ];

    const intro = () =>
      this.#showForm("How many panels are there?", fields, () => {
        const counts = {
          columns: columns.valueAsNumber,
          rows: rows.valueAsNumber,
          chains: cables.valueAsNumber,
        };
        const wall = { ...counts, panel, directional };
        return this.#advance({
          next: layoutInterview(wall),
          ask: (question, answer) => askPlace(question, wall, answer),
          known,
          intro,
        });
      });
    intro();
  }

  /**
   * Shows the step that follows from @answers.
   * @template {{kind: "color" | "led" | "place", scene: Scene}} Question
   * @template Answer
   * @param {Interview<Question, Answer>} interview
   * @param {Answer[]} answers
   */
  async #advance(interview, answers = []) {
    const back = answers.length
      ? () => this.#advance(interview, answers.slice(0, -1))
      : interview.intro;
    const step = interview.next(answers);
    if (step.kind === "contradiction") {
      const again = button("Start again", () => this.#do(interview.intro), "primary");
      this.#show("These answers do not add up", [notice("warn", step.reason), again], back);
    } else if (step.kind === "result") {
      await this.#showResult(step, interview, back);
    } else {
      await this.#bench.show(step.scene, interview.known);
      const { title, body } = interview.ask(step, (answer) =>
        this.#do(
          () => this.#advance(interview, [...answers, answer]),
          () => this.#advance(interview, answers),
        ),
      );
      this.#show(title, [await this.#modelView(), ...body], back, `Question ${answers.length + 1}`);
    }
  }

  /** A simulated sign has no panels to look at, so their picture stands in. */
  async #modelView() {
    const { name, wired } = this.#output;
    if (!wired) return null;
    const png = await this.#sign.api.blob(route`outputs/${name}/panels.png`);
    const whole = this.#task === "layout";
    const { x, y, width, height } = whole ? wired : wired.panels[0];
    this.#model.showBitmap(await createImageBitmap(png, x - wired.x, y - wired.y, width, height));
    const caption = h("p", {}, whole ? "The simulated panels" : "The first simulated panel");
    return h("div", "stage preview", this.#model.element, h("footer", {}, caption));
  }

  /**
   * @param {Result} result
   * @param {Pick<Interview<never, never>, "known" | "sequel">} interview
   * @param {() => unknown} back
   */
  async #showResult({ settings, notes }, { known, sequel }, back) {
    const found = { ...known, ...settings };
    const box = configurationBox(found);
    // The text is still right when it clashes with other keys, such as a list of panel positions.
    const refusal = await this.#bench.tryResult(found, "panels").then(() => "", explain);
    const { title, check } = TASKS[this.#task].result;
    const keep = () => this.#leave(() => this.#bench.keep());
    const actions = [
      button("Copy", () => copy(box), "", "copy"),
      !refusal && button("Keep it on for now", keep, sequel ? "" : "primary"),
      sequel && button("Next: the layout", () => this.#do(() => sequel(found)), "primary"),
    ];
    const instructions =
      `Put this into the output “${this.#output.name}” in the configuration file, ` +
      "in place of any keys of the same names. Then reload ledsignd.";
    const body = [
      refusal
        ? notice("warn", `It could not be tried. ${refusal}`)
        : hint(`The sign is trying it now. ${check}`),
      !refusal && (await this.#modelView()),
      ...notes.map((note) => notice("info", note)),
      h("p", {}, instructions),
      box,
      h("div", "actions", ...actions),
    ];
    this.#show(title, body, back);
  }
}
