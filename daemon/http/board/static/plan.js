// A plan document, indexed once for the views. Names are keys of Maps, since any text is a valid name.

import { clockOf } from "./clock.js";
import { byName, percent, reasonName } from "./formatting.js";

/** An order that is planned to be on time is at risk below this chance, and so is a trip's window. */
export const SAFE_CHANCE = 0.8;

const STATUSES = ["unplanned", "late", "at risk", "on time", "delivered", "cancelled"];

export function readPlan(document) {
  const clock = clockOf(document);
  const orders = readOrders(document, clock);
  const missChances = mapOf(document.risk?.missed_window_chance);
  const trips = document.trips.map((trip) => readTrip(trip, orders, missChances.get(trip.trip) ?? null));
  const vessels = document.vessels.toSorted((one, other) => byName(one.vessel, other.vessel));
  return {
    document,
    clock,
    orders,
    trips: indexed(trips, "trip"),
    vessels: indexed(vessels, "vessel"),
    pins: document.pins ?? [],
    warnings: document.warnings ?? [],
  };
}

/** The text in lower case and without accents. */
export function searchable(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

export function hasBegun(trip) {
  return trip.status === "loading" || trip.status === "sailing";
}

/** The stops that the trip's window or route names. Under `free` it may call beyond a route's. */
export function allowedStops(trip, base) {
  return trip.own_stops ?? base?.routes.find(({ route }) => route === trip.route)?.stops ?? [];
}

function readOrders(document, clock) {
  const reasons = indexed([...document.unplanned, ...document.late], "order");
  const chances = mapOf(document.risk?.on_time_chance);
  const carriers = new Map(document.trips.flatMap((trip) => trip.orders.map((order) => [order, trip])));
  const orders = Object.entries(document.orders).map(([name, facts]) => {
    const [trip, chance] = [carriers.get(name), chances.get(name) ?? null];
    const order = {
      ...facts,
      order: name,
      dueHour: clock.hour(facts.due),
      trip: trip?.trip ?? null,
      vessel: trip?.vessel ?? null,
      arrives: trip?.stops.find((stop) => stop.installation === facts.installation)?.arrives ?? null,
      chance,
      aboard: trip !== undefined && hasBegun(trip),
      ...statusAndReason(facts, trip, reasons.get(name), chance),
    };
    return { ...order, searchText: searchTextOf(order) };
  });
  return indexed(orders.sort(byUrgency), "order");
}

/** Cargo aboard comes last, since no plan can help it. */
function byUrgency(one, other) {
  const rank = (order) => STATUSES.indexOf(order.status);
  return (
    one.aboard - other.aboard ||
    (other.priority ?? 0) - (one.priority ?? 0) ||
    rank(one) - rank(other) ||
    one.dueHour - other.dueHour
  );
}

function statusAndReason({ delivered, cancelled, installation }, trip, explained, chance) {
  if (delivered || cancelled)
    return { status: delivered ? "delivered" : "cancelled", reason: null, detail: null };
  if (explained) {
    const { reason, detail } = explained;
    return { status: trip ? "late" : "unplanned", reason: reasonName(reason), detail };
  }
  if (trip?.stops.some((stop) => stop.installation === installation && stop.arrives === null)) {
    const detail = `it is not known when vessel ${trip.vessel} gets there`;
    return { status: "at risk", reason: "Arrival unknown", detail };
  }
  if (chance === null || chance >= SAFE_CHANCE) return { status: "on time", reason: null, detail: null };
  const detail = `on time as planned, but in only ${percent(chance)} of simulated sailings`;
  return { status: "at risk", reason: "Little slack", detail };
}

/** Whether it will be late, or was delivered late. */
export function isLate(order) {
  return order.status === "late" || order.hours_late > 0;
}

function searchTextOf({ order, installation, product, trip, vessel, status, reason, detail }) {
  return searchable([order, installation, product, trip, vessel, status, reason, detail].join(" "));
}

function readTrip(trip, orders, missChance) {
  const cargo = trip.orders.map((name) => orders.get(name));
  return {
    ...trip,
    cargo,
    lateCount: cargo.filter(isLate).length,
    missChance,
    mayMissWindow: missChance !== null && 1 - missChance < SAFE_CHANCE,
  };
}

function indexed(entries, key) {
  return new Map(entries.map((entry) => [entry[key], entry]));
}

function mapOf(object) {
  return new Map(Object.entries(object ?? {}));
}
