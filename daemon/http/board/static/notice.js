// The outcome of the user's last command. A success fades, and a refusal stays until it is dismissed.

import { h } from "./dom.js";
import { button } from "./parts.js";
import { state, update } from "./state.js";

const SUCCESS_SHOWN_MS = 6_000;
let fading;

export function notify(tone, text) {
  clearTimeout(fading);
  update({ notice: { tone, text } });
  if (tone === "good") fading = setTimeout(dismissNotice, SUCCESS_SHOWN_MS);
}

export function dismissNotice() {
  update({ notice: null });
}

export function notice() {
  const { tone, text } = state.notice ?? {};
  const message =
    text && h("p", { "data-tone": tone }, h("span", {}, text), button("Dismiss", dismissNotice));
  return h("div", { id: "notice", role: "status" }, message);
}
