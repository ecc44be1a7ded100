// A row for each vessel and a bar for each trip, with now and the freeze window.

import { classes, h } from "./dom.js";
import { count } from "./formatting.js";
import { hint, link, panel } from "./parts.js";
import { hasBegun } from "./plan.js";
import { scaleOf } from "./scale.js";
import { state } from "./state.js";
import { bar } from "./trip-bar.js";

export function timeline(plan) {
  const empty = !plan.vessels.size && !plan.trips.size;
  const content = empty ? hint("No vessels and no berth windows yet.") : chart(plan, scaleOf(plan));
  return panel(
    "timeline",
    "Vessels and trips",
    !empty && legend(plan),
    h("div", { class: "scroll" }, content),
  );
}

function legend({ document }) {
  const entry = (style, meaning) => h("li", {}, h("i", { class: style }), meaning);
  return h(
    "ul",
    { class: "legend", "aria-hidden": "true" },
    entry("planned", "Planned"),
    document.as_of && [
      entry("frozen", "Frozen"),
      entry("begun", "Under way"),
      entry("changed", "Just changed"),
    ],
    document.risk && entry("doubtful", "May miss window"),
    entry("away", "Not available"),
  );
}

function chart(plan, scale) {
  const trips = [...plan.trips.values()];
  const changed = changedTrips(plan);
  const bars = (own) => own.map((trip) => bar(trip, plan, scale, changed.has(trip.trip)));
  const vesselRow = (vessel) => {
    const own = trips.filter((trip) => trip.vessel === vessel.vessel);
    return row(
      `vessel ${vessel.vessel}`,
      link("vessel", vessel.vessel, { title: vessel.vessel }),
      unavailableBar(vessel, own, plan, scale),
      bars(own),
    );
  };
  const idleRow = (lane, at) => row(`idle ${at}`, at === 0 && h("em", {}, "No vessel"), bars(lane));
  const idle = trips.filter((trip) => trip.vessel === null);
  const days = scale.days.map((day) => h("span", scale.at(day.hour), day.label));
  return h(
    "div",
    { class: "chart", "data-arrows": true, "--days": scale.days.length },
    h(
      "div",
      { class: "row axis" },
      h("div", { class: "name" }, "Vessel"),
      h("div", { class: "track" }, days, axisLabels(plan, scale)),
    ),
    backdrop(plan, scale),
    [...plan.vessels.values()].map(vesselRow),
    lanes(idle, plan.clock).map(idleRow),
  );
}

function row(key, name, ...content) {
  const cells = [h("div", { class: "name" }, name), h("div", { class: "track" }, content)];
  return h("div", { key, class: "row", "data-row": true }, cells);
}

/** Between plans, now moves with the heartbeat, and the freeze window moves with now. */
function nowAndFreeze({ clock, document }) {
  const now = state.heartbeat?.now && !state.paused ? clock.hour(state.heartbeat.now) : clock.now;
  return { now, freezeHours: document.frozen_until ? clock.hour(document.frozen_until) - clock.now : 0 };
}

function axisLabels(plan, scale) {
  const { now, freezeHours } = nowAndFreeze(plan);
  return [
    h("b", { class: classes({ "now-flag": true, early: now - scale.start < 12 }), ...scale.at(now) }, "Now"),
    freezeHours > 0 &&
      h("b", { class: "freeze-flag", ...scale.at(now) }, `Freeze ${count(freezeHours, "hour")}`),
  ];
}

function backdrop(plan, scale) {
  const { now, freezeHours } = nowAndFreeze(plan);
  return h(
    "div",
    { class: "backdrop" },
    scale.days.map((day) => h("i", { class: "day", ...scale.at(day.hour) })),
    freezeHours > 0 && h("i", { class: "freeze", ...scale.span(now, now + freezeHours) }),
    h("i", { class: "now", ...scale.at(now) }),
  );
}

function unavailableBar({ available }, trips, { clock }, scale) {
  const voyage = trips.findLast(hasBegun);
  const from = voyage ? clock.hour(voyage.returns ?? voyage.departs) : scale.start;
  const to = available === null ? scale.end : clock.hour(available);
  const label = available === null && "Out of service";
  return to > Math.max(from, clock.now) && h("span", { class: "away", ...scale.span(from, to) }, label);
}

/** In a first plan everything is new, and marking it would say nothing. */
function changedTrips({ document }) {
  const tripsOf = (change) => ("trip" in change ? [change.trip] : [change.from, change.to]);
  return new Set(document.version > 1 ? document.changes.flatMap(tripsOf) : []);
}

/** Windows that overlap go in separate rows. */
function lanes(trips, clock) {
  const packed = [];
  for (const trip of trips) {
    const lane = packed.find((earlier) => clock.hour(earlier.at(-1).closes) < clock.hour(trip.opens));
    if (lane) lane.push(trip);
    else packed.push([trip]);
  }
  return packed;
}
