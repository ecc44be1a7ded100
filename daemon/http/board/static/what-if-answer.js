// A what-if's answer: the figures before and after, the outcome of each case, and the changes.

import { changeList, changeText } from "./changes.js";
import { h } from "./dom.js";
import { count, number, percent, rounded } from "./formatting.js";
import { table } from "./parts.js";
import { warningLine } from "./warnings.js";

const points = (share) => `${(100 * share).toFixed(1)} points`;
const MEASURES = [
  {
    name: "service_level",
    title: "Service level",
    write: (share) => percent(share, 1),
    writeDifference: points,
    better: 1,
  },
  { name: "cost", title: "Cost", write: number, writeDifference: number, better: -1 },
  { name: "unplanned", title: "Unplanned orders", write: number, writeDifference: number, better: -1 },
  { name: "late", title: "Late orders", write: number, writeDifference: number, better: -1 },
];
const tonnes = (amount) => `${rounded(amount, 1)} t`;
const OF_VOYAGES = [
  { name: "voyage_cost", title: "Fuel and hire", write: rounded, writeDifference: rounded, better: -1 },
  { name: "fuel_tonnes", title: "Fuel", write: tonnes, writeDifference: tonnes, better: -1 },
  { name: "co2_tonnes", title: "CO₂", write: tonnes, writeDifference: tonnes, better: -1 },
  { name: "miles", title: "Miles", write: rounded, writeDifference: rounded, better: -1 },
];

const OUTCOMES = {
  order: orderOutcome,
  trip: tripOutcome,
  vessel: vesselOutcome,
  breakdown: breakdownOutcome,
};

export function answerView({ question, cases, as_of, before, after, difference, plan, warnings }) {
  const columns = [
    { title: `Orders still to load, as of ${plan.clock.text(as_of)}`, cell: ({ title }) => title },
    { title: "Before", cell: ({ name, write }) => write(before[name]), numeric: true },
    { title: "After", cell: ({ name, write }) => write(after[name]), numeric: true },
    { title: "Difference", cell: (measure) => signed(measure, difference[measure.name]), numeric: true },
  ];
  const ofVoyages = OF_VOYAGES.filter(
    ({ name }) => plan.document.plans_voyages && before[name] + after[name],
  );
  const outcomes = cases.map(({ kind, values }) => OUTCOMES[kind](plan, values)).filter(Boolean);
  return h(
    "div",
    { class: "answer" },
    h("h3", {}, question),
    outcomes.map((outcome) => h("p", { class: "reason" }, outcome)),
    warnings.map(warningLine),
    table("Difference", columns, [...MEASURES, ...ofVoyages], ({ name }) => name),
    h("h3", {}, `${count(plan.document.changes.length, "change")} to the plan`),
    changeList("what-if", plan.document.changes, (change) =>
      changeText(change, (_kind, name) => h("b", {}, name)),
    ),
  );
}

function signed({ writeDifference, better }, amount) {
  if (amount === 0) return "none";
  const text = `${amount > 0 ? "+" : "-"}${writeDifference(Math.abs(amount))}`;
  return h("span", { class: amount * better > 0 ? "better" : "worse" }, text);
}

function orderOutcome({ orders, clock }, { name }) {
  const order = orders.get(name);
  if (!order.trip) return `${name} stays unplanned: ${order.detail}.`;
  if (order.status === "late") return `${name} ${order.detail}.`;
  return `${name} goes on trip ${order.trip} with vessel ${order.vessel}, and arrives on time, ${clock.text(order.arrives)}.`;
}

function tripOutcome({ trips }, { name }) {
  const trip = trips.get(name);
  if (!trip) return `${name} lies beyond the horizon, and is not planned yet.`;
  if (trip.vessel === null)
    return `${name} does not sail: no vessel is free for it, or none would gain by it.`;
  return `${name} sails with vessel ${trip.vessel} and ${count(trip.orders.length, "order")}.`;
}

function vesselOutcome({ trips }, { name }) {
  const own = [...trips.values()].filter((trip) => trip.vessel === name).map((trip) => trip.trip);
  return own.length
    ? `${name} sails ${count(own.length, "trip")}: ${own.join(", ")}.`
    : `${name} is not used.`;
}

/** The figures leave out cargo that is already loaded. */
function breakdownOutcome({ trips }, { vessel }) {
  const voyage = [...trips.values()].find((trip) => trip.vessel === vessel && trip.status === "sailing");
  return (
    voyage &&
    `Vessel ${vessel} is at sea on trip ${voyage.trip}. The figures leave out the ${count(voyage.orders.length, "order")} aboard.`
  );
}
