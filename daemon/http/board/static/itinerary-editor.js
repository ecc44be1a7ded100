// Putting a trip's stops in order, and pinning them.

import { h } from "./dom.js";
import { byName } from "./formatting.js";
import { button, choice, field, form, hint } from "./parts.js";
import { pin, stopsPin, unpinButton } from "./pins.js";
import { allowedStops } from "./plan.js";
import { state, update } from "./state.js";

export function itineraryEditor(trip, plan) {
  const existing = stopsPin(trip, plan);
  if (state.itinerary?.trip === trip.trip) return editor(state.itinerary.stops, trip);
  const planned = trip.stops.map((stop) => stop.installation);
  const stops = existing?.stops ?? (planned.length ? planned : allowedStops(trip, state.base));
  return h(
    "div",
    { key: "closed", class: "pinning itinerary" },
    button("Edit itinerary", () => open(trip, stops), { id: "edit-itinerary" }),
    existing && unpinButton(existing, "Unpin itinerary"),
  );
}

function editor(stops, trip) {
  const change = (changed) => update({ itinerary: { trip: trip.trip, stops: changed } });
  const line = (stop, at) => {
    const others = stops.toSpliced(at, 1);
    const mover = (sign, label, to) => {
      const isPossible = to >= 0 && to < stops.length;
      // A disabled button would lose the focus as its stop reaches an end.
      const properties = { "aria-label": `Call at ${stop} ${label}`, "aria-disabled": !isPossible && "true" };
      return button(sign, () => isPossible && change(others.toSpliced(to, 0, stop)), properties);
    };
    return h(
      "li",
      { key: stop, "data-row": true },
      h("span", {}, `${at + 1}. ${stop}`),
      mover("↑", "earlier", at - 1),
      mover("↓", "later", at + 1),
      button("Remove", () => change(others), { "aria-label": `Remove ${stop}` }),
    );
  };
  const further = state.base.installations.filter((name) => !stops.includes(name)).sort(byName);
  const submit = async () => stops.length > 0 && (await pin({ trip: trip.trip, stops })) && close(trip);
  return h(
    "div",
    { key: "open", id: "itinerary", class: "itinerary", role: "group", "aria-label": "Itinerary" },
    hint("If the trip sails, it makes exactly these stops, in this order."),
    h("ol", { "data-arrows": true }, stops.map(line)),
    further.length > 0 &&
      form(
        { class: "pinning" },
        ({ stop }) => change([...stops, stop]),
        field("Add a stop", choice("stop", further)),
        h("button", {}, "Add"),
      ),
    button("Pin itinerary", submit, { class: "primary", "aria-disabled": !stops.length && "true" }),
    button("Cancel", () => close(trip)),
  );
}

function open({ trip }, stops) {
  update({ itinerary: { trip, stops } });
  document.querySelector("#itinerary :is(button, select)").focus();
}

/** The dispatcher may have gone on to another trip while the daemon answered. */
function close({ trip }) {
  if (state.itinerary?.trip !== trip) return;
  const hadFocus = document.getElementById("itinerary")?.contains(document.activeElement);
  update({ itinerary: null });
  if (hadFocus) document.getElementById("edit-itinerary")?.focus();
}
