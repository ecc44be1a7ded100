// Asks for a token, and shows what it allows.

import { h } from "./dom.js";
import { goLive } from "./live.js";
import { button, field, form, hint } from "./parts.js";
import { state, update } from "./state.js";
import { currentToken, forgetToken, keepToken } from "./token.js";

export function signInForm() {
  const input = h("input", {
    name: "token",
    type: "password",
    required: true,
    autofocus: true,
    autocomplete: "current-password",
    pattern: "\\s*[!-~]+\\s*",
    title: "A token has no spaces or accents",
  });
  return h(
    "main",
    { key: "sign-in", class: "waiting" },
    h("h2", {}, "This daemon needs a token"),
    hint("The read token shows the plan and answers what-ifs. The write token also lets you pin."),
    form(
      { class: "sign-in" },
      signIn,
      // A password manager files the token under this name.
      h("input", { name: "user", value: "psvplan", autocomplete: "username", hidden: true }),
      field("Token", input),
      h("button", { class: "primary" }, "Sign in"),
    ),
    h("p", { role: "alert" }, state.locked.refused && "The daemon does not accept that token."),
  );
}

export function signedInTools() {
  return [
    state.base?.may_write === false && h("span", { id: "read-only", "data-tone": "plain" }, "Read-only"),
    currentToken() !== null && button("Sign out", signOut),
  ];
}

function signIn({ token }) {
  keepToken(token.trim());
  update({ locked: null });
  goLive();
}

/** Loading the page again also drops every plan that the token brought. */
function signOut() {
  forgetToken();
  location.reload();
}
