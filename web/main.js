// SPDX-License-Identifier: MIT
/** The console's frame: signing in, the header, and the tabs. */

import { fill, h } from "./lib/dom.js";
import { icon } from "./lib/icons.js";
import { Sign } from "./lib/sign.js";
import { badge, iconButton } from "./lib/widgets.js";
import { displayView } from "./views/display.js";
import { healthView } from "./views/health.js";
import { libraryView } from "./views/library.js";
import { liveView } from "./views/live.js";
import { messagesView } from "./views/messages.js";
import { noticesView, offlineNotice } from "./views/notices.js";
import { setupView } from "./views/setup.js";
import { signInView } from "./views/sign_in.js";

/** @import {IconName} from "./lib/icons.js" */

/** @type {{id: IconName, label: string, view: (sign: Sign) => HTMLElement}[]} */
const TABS = [
  { id: "messages", label: "Messages", view: messagesView },
  { id: "library", label: "Library", view: libraryView },
  { id: "display", label: "Display", view: displayView },
  { id: "health", label: "Health", view: healthView },
  { id: "setup", label: "Set-up", view: setupView },
];

/** @param {Sign} sign */
function header(sign) {
  const title = h("h1", {}, "ledsign");
  sign.on("shown", ({ name }) => {
    title.textContent = name;
    document.title = `${name} · ledsign`;
  });

  const link = h("span");
  sign.on("online", (online) =>
    fill(link, online ? badge("Live", "good") : badge("Offline", "bad")),
  );

  const signOut = iconButton("signOut", "Sign out", async () => {
    await sign.api.call("DELETE", "session");
    location.reload();
  });
  sign.on("session", ({ name }) => (signOut.hidden = !name));
  return h("header", {}, h("img", { src: "logo.svg", alt: "" }), title, link, signOut);
}

/**
 * A tab is built when it is first opened and then kept, with whatever was typed into it.
 * @param {Sign} sign
 */
function consoleView(sign) {
  const links = TABS.map(({ id, label }) => h("a", { href: `#${id}` }, icon(id), label));
  const main = h("main", {}, noticesView(sign), liveView(sign));
  /** @type {HTMLElement[]} */
  const pages = [];

  const showTab = () => {
    const chosen = Math.max(
      0,
      TABS.findIndex(({ id }) => location.hash === `#${id}`),
    );
    pages[chosen] ??= main.appendChild(TABS[chosen].view(sign));
    pages.forEach((page, index) => (page.hidden = index !== chosen));
    links.forEach((link, index) =>
      link.setAttribute("aria-current", index === chosen ? "page" : "false"),
    );
    scrollTo(0, 0);
  };
  addEventListener("hashchange", showTab);
  showTab();
  return h("div", "console", header(sign), h("nav", { "aria-label": "Sections" }, ...links), main);
}

function start() {
  const sign = new Sign();
  const app = /** @type {HTMLElement} */ (document.getElementById("app"));
  const signIn = signInView(sign);
  /** @type {HTMLElement | undefined} */
  let page;

  app.append(offlineNotice(sign));
  // The console is only hidden when a session ends, so that a draft outlives signing in again.
  sign.on("session", ({ role }) => {
    document.body.dataset.role = role ?? "";
    if (role) page ??= app.appendChild(consoleView(sign));
    if (page) page.hidden = !role;
    if (role) signIn.remove();
    else if (!signIn.isConnected) app.append(signIn);
  });
  sign.connect();
}

start();
