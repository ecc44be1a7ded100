// The kinds of what-if case. Each kind has the fields of its form, and turns their values into a
// sentence and an event. The event is made when the question is asked, since its times count from then.

import { hoursAfter } from "./clock.js";
import { h } from "./dom.js";
import { byName } from "./formatting.js";
import { choice, field } from "./parts.js";

const YEAR_HOURS = 8760;

export const CASES = {
  breakdown: {
    label: "A breakdown",
    fields: (plan) => [
      field("Vessel", choice("vessel", [...plan.vessels.keys()])),
      field("Back in (hours)", hours("hours", { required: false, placeholder: "Not known" })),
    ],
    text: ({ vessel, hours }) => `vessel ${vessel} breaks down${hours && ` for ${hours} h`}`,
    event: ({ vessel, hours }, now) => ({
      type: "vessel.unavailable",
      data: { vessel, until: hours ? hoursAfter(now, hours) : undefined },
    }),
  },
  vessel: {
    label: "One more vessel",
    newName: "Extra vessel",
    fields: (plan, base) => [
      field("Ready in (hours)", hours("hours", { value: 0 })),
      base.products.map((product) =>
        field(`Capacity, ${product}`, amount(`capacity ${product}`, { value: fleetMedian(plan, product) })),
      ),
      plan.document.voyage_cost > 0 && [
        field("Fuel sailing (t a day)", amount("sailing_fuel")),
        field("Hire a day", amount("hire_per_day", { value: 0 })),
      ],
    ],
    text: ({ name, hours }) => `${name} is ready in ${hours} h`,
    event: (values, now, base) => ({
      type: "vessel.registered",
      data: {
        vessel: values.name,
        eta: hoursAfter(now, values.hours),
        ...(values.sailing_fuel && {
          sailing_fuel: +values.sailing_fuel,
          hire_per_day: +values.hire_per_day,
        }),
        capacity: Object.fromEntries(
          base.products.map((product) => [product, +values[`capacity ${product}`]]),
        ),
      },
    }),
  },
  trip: {
    label: "An extra trip",
    newName: "Extra trip",
    fields: (plan, base) => [
      plan.document.itineraries !== "free" &&
        field("Route", choice("route", base.routes.map(({ route }) => route).sort(byName))),
      field("Opens in (hours)", hours("opens", { value: 12 })),
      field("Window (hours)", hours("hours", { value: 14 })),
    ],
    text: ({ name, route, opens }) => `${name}${route ? ` on route ${route}` : ""} opens in ${opens} h`,
    event: ({ name, route, opens, hours }, now) => ({
      type: "berth.scheduled",
      data: { trip: name, route, opens: hoursAfter(now, opens), hours: +hours },
    }),
  },
  order: {
    label: "A rush order",
    newName: "Rush order",
    fields: (_plan, base) => [
      field("Installation", choice("installation", base.installations.toSorted(byName))),
      field("Product", choice("product", base.products)),
      field("Quantity", amount("quantity")),
      field("Due in (hours)", hours("due", { value: 48 })),
      field("Priority", amount("priority", { value: 1, step: 1 })),
    ],
    text: ({ name, quantity, product, installation, due }) =>
      `${name}, ${quantity} of product ${product} for installation ${installation}, is due in ${due} h`,
    event: ({ name, installation, product, quantity, due, priority }, now) => ({
      type: "order.placed",
      data: {
        order: name,
        installation,
        product,
        quantity: +quantity,
        due: hoursAfter(now, due),
        priority: +priority,
      },
    }),
  },
};

function amount(name, properties) {
  return h("input", { name, type: "number", min: 0, step: "any", required: true, ...properties });
}

function hours(name, properties) {
  return amount(name, { max: YEAR_HOURS, ...properties });
}

function fleetMedian(plan, product) {
  const capacities = [...plan.vessels.values()].map(
    ({ capacity }) => new Map(Object.entries(capacity)).get(product) ?? 0,
  );
  return capacities.sort((one, other) => one - other)[Math.floor(capacities.length / 2)];
}
