// What the recent plans changed, and which events prompted them.

import { h } from "./dom.js";
import { count } from "./formatting.js";
import { hint, link, paginated, panel } from "./parts.js";
import { state } from "./state.js";

const LINES_PER_PLAN = 8;

const EVENTS = new Map([
  ["order.placed", (name) => `order ${name} placed`],
  ["order.cancelled", (name) => `order ${name} cancelled`],
  ["order.delivered", (name) => `order ${name} delivered`],
  ["stock.reported", (name) => `stock report from ${name}`],
  ["vessel.registered", (name) => `vessel ${name} registered`],
  ["vessel.eta", (name) => `new ETA for ${name}`],
  ["vessel.unavailable", (name) => `vessel ${name} unavailable`],
  ["berth.scheduled", (name) => `trip ${name} scheduled`],
  ["berth.cancelled", (name) => `trip ${name} cancelled`],
  ["berth.loading", (name) => `trip ${name} loading`],
  ["berth.departed", (name) => `trip ${name} departed`],
  ["plan.pinned", (name) => `pin on ${name}`],
  ["plan.unpinned", (name) => `pin on ${name} removed`],
  ["weather.forecast", () => "new weather forecast"],
]);

export function changes(plan) {
  const { version } = plan.document;
  const quiet = state.log[0]?.version !== version && hint(`Plan ${version} changed no assignment.`);
  const entries = h(
    "div",
    { "data-arrows": true },
    state.log.map((entry) => logEntry(entry, plan.clock)),
  );
  return panel("changes", "What changed", null, h("div", { class: "scroll" }, quiet, entries));
}

/** `describe` writes one change. Vessels and itineraries come first: they matter most on the quay. */
export function changeList(list, changes, describe) {
  const line = (change) => {
    const key = `${change.kind} ${change.order ?? change.trip}`;
    return h("li", { key, "data-row": true }, describe(change));
  };
  const sorted = changes.toSorted((one, other) => ("trip" in other) - ("trip" in one));
  return paginated(list, sorted, (shown) => h("ul", { class: "changes" }, shown.map(line)), LINES_PER_PLAN);
}

/** `named` writes the name of a trip, order or vessel. */
export function changeText({ kind, order, trip, from, to, stops_before, stops_after }, named) {
  if (kind === "itinerary_changed")
    return ["Trip ", named("trip", trip), itineraryText(stops_before, stops_after)];
  if (kind === "vessel_changed") {
    const subject = ["Trip ", named("trip", trip)];
    if (to === null) return [subject, " loses vessel ", named("vessel", from)];
    return [
      subject,
      " gets vessel ",
      named("vessel", to),
      from !== null && [" instead of ", named("vessel", from)],
    ];
  }
  const subject = order === undefined ? "Order" : ["Order ", named("order", order)];
  if (from === null) return [subject, " added to trip ", named("trip", to)];
  if (to === null) return [subject, " taken off trip ", named("trip", from)];
  return [subject, " moved from trip ", named("trip", from), " to ", named("trip", to)];
}

function itineraryText(before, after) {
  const only = (stops, others) => stops.filter((stop) => !others.includes(stop));
  const [added, dropped] = [only(after, before), only(before, after)];
  const [kept, keptBefore] = [only(after, added), only(before, dropped)];
  const parts = [
    added.length > 0 && `also calls at ${added.join(", ")}`,
    dropped.length > 0 && `no longer calls at ${dropped.join(", ")}`,
    kept.some((stop, at) => stop !== keptBefore[at]) && `makes its stops in the order ${after.join(", ")}`,
  ];
  return ` ${parts.filter(Boolean).join(", and ")}`;
}

function logEntry(entry, clock) {
  const { version, as_of, missed } = entry;
  const events = new Map(entry.prompted_by.map((event) => [event.id, event]));
  const describe = (change) => [changeText(change, link), " ", h("small", {}, causeOf(change, events))];
  return h(
    "article",
    { key: version },
    h(
      "h3",
      {},
      `Plan ${version}`,
      h("small", {}, `${clock.text(as_of)}, ${count(entry.changes.length, "change")}`),
    ),
    changeList(`plan ${version}`, entry.changes, describe),
    missed > 0 && hint(`This page did not receive the ${count(missed, "plan")} before it.`),
  );
}

function causeOf(change, events) {
  const describe = ({ type, subject }) => EVENTS.get(type)?.(subject) ?? `${type} ${subject}`;
  const causes = change.events.map((id) => (events.has(id) ? describe(events.get(id)) : `event ${id}`));
  return causes.length ? `after ${causes.join(", ")}` : "by further search, or as time passed";
}
