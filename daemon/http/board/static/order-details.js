// One order: its status, the reason for it, and what has happened to it.

import { changeText } from "./changes.js";
import { h } from "./dom.js";
import { capitalised, number, percent } from "./formatting.js";
import { badge, facts, hint, link } from "./parts.js";
import { orderPinForm } from "./pins.js";
import { mayWrite, state } from "./state.js";

export function orderDetails(plan, name) {
  const { saved, lookup } = state;
  const order = plan.orders.get(name);
  return [
    order ? inPlan(order, plan.clock) : lookup?.status && outOfPlan(lookup, plan.clock),
    mayWrite() && order && !order.aboard && orderPinForm(order, plan),
    !saved && history(lookup, plan.clock),
  ];
}

export function reason(order) {
  return order.reason && [h("b", {}, `${order.reason}: `), order.detail];
}

function inPlan(order, clock) {
  return [
    facts(
      ["Status", badge(order.status)],
      ["On-time chance", order.trip && order.chance !== null && percent(order.chance)],
      ["Trip", order.trip && link("trip", order.trip)],
      ["Vessel", order.vessel && link("vessel", order.vessel)],
      ...cargoFacts(order, clock),
      order.delivered
        ? ["Delivered", clock.text(order.delivered)]
        : ["Arrives", order.trip && clock.text(order.arrives)],
    ),
    order.reason && h("p", { class: "reason" }, reason(order)),
  ];
}

/** The facts of an order that the plan no longer lists, such as one delivered or cancelled. */
function outOfPlan(order, clock) {
  const cargo = order.installation ? cargoFacts(order, clock) : [];
  return facts(["Status", badge(order.status)], ["Trip", order.trip], ["Vessel", order.vessel], ...cargo);
}

function cargoFacts(order, clock) {
  return [
    [order.backload ? "Backload from" : "Installation", order.installation],
    ["Product", order.product],
    ["Quantity", number(order.quantity)],
    ["Priority", order.priority > 0 && number(order.priority)],
    ["Ready", order.ready !== undefined && clock.text(order.ready)],
    ["Due", clock.text(order.due)],
  ];
}

function history(lookup, clock) {
  if (!lookup) return hint("Looking it up…");
  if (lookup.failure) return hint(`No history: ${lookup.failure}.`);
  const line = (entry) => h("li", {}, h("time", {}, clock.text(entry.time)), h("span", {}, entryText(entry)));
  return [h("h3", {}, "History"), h("ol", { class: "history" }, lookup.history.toReversed().map(line))];
}

/** An entry is an event, or a change that a plan made. */
function entryText({ type, data, ...change }) {
  const what = type.split(".")[1];
  if (!data) return changeText({ ...change, kind: what }, (_kind, name) => name);
  return capitalised(what) + (data.trip ? `, trip ${data.trip}` : "");
}
