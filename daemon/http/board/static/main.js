// Puts the views together, and starts the board: from the plan saved in the page, or else live.

import { changes } from "./changes.js";
import { details } from "./details.js";
import { h, render } from "./dom.js";
import { figures } from "./figures.js";
import { freshness, header } from "./header.js";
import { keepingFocus, moveWithArrows } from "./keyboard.js";
import { goLive } from "./live.js";
import { dismissNotice, notice } from "./notice.js";
import { orders } from "./orders.js";
import { pins } from "./pins.js";
import { readPlan } from "./plan.js";
import { closeDetails } from "./selection.js";
import { signInForm } from "./sign-in.js";
import { onUpdate, state, update } from "./state.js";
import { timeline } from "./timeline.js";
import { warnings } from "./warnings.js";
import { whatIf } from "./what-if.js";

function board() {
  const { plan, base, locked } = state;
  if (locked) return [signInForm()];
  return [header(), plan ? planView(plan) : noPlan(), plan && base && whatIf(plan, base), notice()];
}

function planView(plan) {
  return h(
    "main",
    { "data-freshness": freshness().name },
    figures(plan),
    h("div", { class: "column" }, timeline(plan), orders(plan)),
    h(
      "div",
      { class: "column" },
      warnings(plan),
      details(plan),
      pins(plan),
      plan.document.changes && changes(plan),
    ),
  );
}

function noPlan() {
  const advice =
    "The first one appears here once the daemon has had an event: a vessel, a berth window or an order.";
  return h("main", { key: "waiting", class: "waiting" }, h("h2", {}, "No plan yet"), h("p", {}, advice));
}

function shortcut(event) {
  if (!state.plan || state.locked || document.querySelector("dialog[open]")) return;
  const typing = event.target.matches("input[type='search'], select");
  if (event.key === "Escape" && !typing) {
    dismissNotice();
    if (state.selected) closeDetails();
  } else if (event.key === "/" && !typing) {
    event.preventDefault();
    document.getElementById("search").focus();
  }
}

onUpdate(() => keepingFocus(() => render(document.getElementById("board"), board())));
document.addEventListener("keydown", moveWithArrows);
document.addEventListener("keydown", shortcut);

const saved = JSON.parse(document.getElementById("saved")?.textContent ?? "null");
update({ saved, plan: saved && readPlan(saved.plan) });
if (!saved) goLive();
