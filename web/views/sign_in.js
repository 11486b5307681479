// SPDX-License-Identifier: MIT
/** Trades a token for the sign's session cookie. The page keeps no copy of it. */

import { h } from "../lib/dom.js";
import { explain, field, guarded, hint } from "../lib/widgets.js";

/** @import {Sign} from "../lib/sign.js" */

/** @param {Sign} sign */
export function signInView(sign) {
  const token = h("input", {
    type: "password",
    required: true,
    autofocus: true,
    autocomplete: "current-password",
  });
  const problem = h("p", { className: "problem", role: "alert" });

  const onsubmit = guarded(async () => {
    problem.textContent = "";
    try {
      await sign.api.call("POST", "session", { token: token.value.trim() });
      token.value = "";
      await sign.connect();
      if (!sign.state.session?.role) problem.textContent = "Allow cookies for this sign.";
    } catch (error) {
      problem.textContent = explain(error);
      token.select();
    }
  });

  return h(
    "form",
    { className: "card sign-in", onsubmit },
    h("img", { src: "logo.svg", alt: "" }),
    h("h1", {}, "Sign in to your sign"),
    field("Token", token),
    problem,
    h("button", "primary", "Sign in"),
    hint("Ask whoever set up the sign for a token. ledsignd's log says where the first one is."),
  );
}
