// Pinning an order, a vessel or an itinerary to a trip, and the list of pins.

import { sendEvent } from "./api.js";
import { h } from "./dom.js";
import { capitalised, refusalText } from "./formatting.js";
import { notify } from "./notice.js";
import { button, choice, field, form, link, panel } from "./parts.js";
import { allowedStops, hasBegun } from "./plan.js";
import { mayWrite, state } from "./state.js";

export function pins(plan) {
  if (!plan.pins.length) return null;
  const brokenFirst = plan.pins.toSorted((one, other) => one.holds - other.holds);
  const list = h("ul", { class: "pins", "data-arrows": true }, brokenFirst.map(pinLine));
  return panel("pins", "Pins", null, h("div", { class: "scroll" }, list));
}

export function pinMark({ order }, plan) {
  const pin = plan.pins.find((pin) => pin.order === order);
  return pin && h("span", { class: "badge" }, pin.holds ? "Pinned" : "Pin broken");
}

export function orderPinForm({ order, installation }, plan) {
  const callsThere = (trip) =>
    (plan.document.itineraries === "free" && !trip.own_stops) ||
    allowedStops(trip, state.base).includes(installation);
  const trips = [...plan.trips.values()].filter((trip) => !hasBegun(trip) && callsThere(trip));
  const names = trips.map((trip) => trip.trip);
  const control = choice(
    "trip",
    names,
    (name) => `${name}, opens ${plan.clock.text(plan.trips.get(name).opens)}`,
  );
  const existing = plan.pins.find((pin) => pin.order === order);
  return (trips.length > 0 || existing !== undefined) && pinForm("Pin to trip", control, { order }, existing);
}

export function vesselPinForm({ trip }, plan) {
  const existing = plan.pins.find((pin) => pin.trip === trip && pin.vessel !== null);
  return pinForm("Pin a vessel", choice("vessel", [...plan.vessels.keys()]), { trip }, existing);
}

export function stopsPin({ trip }, plan) {
  return plan.pins.find((pin) => pin.trip === trip && pin.stops);
}

function pinForm(label, control, known, existing) {
  return form(
    { class: "pinning" },
    (chosen) => pin({ ...known, ...chosen }),
    field(label, control),
    h("button", {}, "Pin"),
    existing && unpinButton(existing),
  );
}

function pinLine(pin) {
  const [kind, name] = subjectOf(pin);
  const fault = !pin.holds && h("strong", {}, `No longer possible: ${pin.detail}`);
  const text = h(
    "span",
    {},
    `${capitalised(kind)} `,
    pin.stops ? name : link(kind, name),
    " on trip ",
    link("trip", pin.trip),
    fault,
  );
  return h(
    "li",
    { key: JSON.stringify([kind, name, pin.trip]), "data-row": true },
    text,
    mayWrite() && unpinButton(pin),
  );
}

export function unpinButton(pin, label = "Unpin") {
  return button(label, () => unpin(pin), { "aria-label": `Unpin ${subjectOf(pin).join(" ")}` });
}

function subjectOf({ order, vessel, stops }) {
  if (stops) return ["itinerary", stops.join(", ")];
  return order ? ["order", order] : ["vessel", vessel];
}

/** Resolves to whether the daemon took the pin. */
export function pin(wanted) {
  return send("plan.pinned", wanted, "pinned to");
}

function unpin(existing) {
  return send("plan.unpinned", existing, "unpinned from");
}

async function send(type, pin, verb) {
  const [kind, name] = subjectOf(pin);
  const tell = (tone, outcome, why = "") =>
    notify(tone, `${capitalised(kind)} ${name} ${outcome} ${verb} trip ${pin.trip}${why}.`);
  tell("plain", "is being");
  try {
    const subject = pin.stops ? { stops: pin.stops } : { [kind]: name };
    const superseded = await sendEvent(type, { trip: pin.trip, ...subject });
    if (superseded) tell("bad", "is not", `: ${superseded}`);
    else tell("good", "is");
    return !superseded;
  } catch (error) {
    tell("bad", "could not be", `: ${refusalText(error)}`);
    return false;
  }
}
