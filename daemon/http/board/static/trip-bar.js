// A trip on the timeline, from its window to its return: loading is darker, and each stop is a tick.

import { classes, h } from "./dom.js";
import { count } from "./formatting.js";
import { hasBegun } from "./plan.js";
import { between } from "./scale.js";
import { isSelected, select } from "./selection.js";
import { tripStatus } from "./trip-details.js";

export function bar(trip, { clock }, scale, changed) {
  const { trip: name, vessel } = trip;
  const ends = vessel === null ? trip.closes : trip.returns;
  // While a window waits, its vessel may still be on the trip before.
  const begins = trip.may_wait_hours && vessel !== null ? trip.starts : trip.opens;
  const [from, to] = [clock.hour(begins), ends === null ? scale.end : clock.hour(ends)].map(scale.clamp);
  const inside = between(from, to);
  const kind = vessel === null ? "idle" : hasBegun(trip) ? "begun" : trip.frozen ? "frozen" : "planned";
  const route = trip.route ? `route ${trip.route}` : "no route";
  const summary = `Trip ${name}, ${route}, ${tripStatus(trip)}, opens ${clock.text(trip.opens)}`;
  const cargo =
    vessel === null
      ? ""
      : `, vessel ${vessel}, ${count(trip.orders.length, "order")}, ${trip.lateCount} late`;
  return h(
    "button",
    {
      key: name,
      id: `trip-${encodeURIComponent(name)}`,
      type: "button",
      class: classes({ bar: true, [kind]: true, changed, doubtful: trip.mayMissWindow }),
      title: summary + cargo,
      "aria-label": summary + cargo,
      "aria-current": isSelected("trip", name) && "true",
      onclick: () => select("trip", name),
      ...scale.span(from, to),
    },
    vessel !== null && h("i", { class: "loading", ...inside.span(from, clock.hour(trip.departs)) }),
    trip.stops
      .filter((stop) => stop.arrives !== null)
      .map((stop) => h("i", { class: "stop", ...inside.at(clock.hour(stop.arrives)) })),
    h("span", {}, name),
    trip.lateCount > 0 && h("small", {}, `${trip.lateCount} late`),
  );
}
