// Where a time falls across the timeline.

const PAST_HOURS = 24;
const LEAST_HOURS = 48;
// One voyage that is held up for months must not squeeze all the others.
const LONGEST_VOYAGE_HOURS = 14 * 24;
// Nor must a trip under way whose window was misdated by years.
const FURTHEST_WINDOW_HOURS = 366 * 24;

/** `at` and `span` take hours on the plan's clock, and give the properties that place an element. */
export function scaleOf({ clock, trips, document }) {
  const windows = [...trips.values()]
    .map((trip) => clock.hour(trip.opens))
    .filter((hour) => !document.as_of || hour < clock.now + FURTHEST_WINDOW_HOURS);
  const ends = [...trips.values()].map((trip) => clock.hour(trip.returns ?? trip.closes));
  const start = document.as_of ? clock.now - PAST_HOURS : Math.min(clock.now, ...windows) - 2;
  const latest = Math.min(Math.max(...ends), Math.max(...windows) + LONGEST_VOYAGE_HOURS);
  // By whole days, so that the picture does not stretch with every plan.
  const end = start + 24 * Math.ceil(Math.max(latest - start, LEAST_HOURS) / 24);
  return { ...between(start, end), days: [...clock.days(start, end)] };
}

export function between(start, end) {
  const clamp = (hour) => Math.min(Math.max(hour, start), end);
  const share = (hour) => ((clamp(hour) - start) / (end - start || 1)).toFixed(4);
  return {
    start,
    end,
    clamp,
    at: (hour) => ({ "--from": share(hour) }),
    span: (from, to) => ({ "--from": share(from), "--to": share(to) }),
  };
}
