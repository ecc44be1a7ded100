// A plan's times are dates or plain hours. A clock writes them, and puts them on one axis of hours.

const HOUR_MS = 3_600_000;
const UNKNOWN = "Not known";
const MOST_DAY_MARKS = 60;
const DAY = { weekday: "short", day: "numeric" };
const MINUTE = { month: "short", hour: "2-digit", minute: "2-digit" };

const dayFormat = new Intl.DateTimeFormat("en-GB", DAY);
const timeFormat = new Intl.DateTimeFormat("en-GB", { ...DAY, ...MINUTE });
const distantFormat = new Intl.DateTimeFormat("en-GB", { ...DAY, ...MINUTE, year: "numeric" });

export function clockOf(document) {
  return document.as_of ? calendarClock(document.as_of) : hourClock;
}

export function hoursAfter(time, hours) {
  return new Date(Date.parse(time) + hours * HOUR_MS).toISOString();
}

const hourClock = {
  note: "Times are hours from now",
  now: 0,
  hour: (time) => time,
  text: (time) => (time === null ? UNKNOWN : `${time.toFixed(1)} h`),
  *days(start, end) {
    const step = 24 * daysPerMark(start, end);
    for (let hour = Math.ceil(start / step) * step; hour < end; hour += step) {
      yield { hour, label: `${hour} h` };
    }
  },
};

/** A clock that writes dates in the browser's time zone. */
function calendarClock(asOf) {
  const hour = (time) => Date.parse(time) / HOUR_MS;
  const isDistant = (time) => Math.abs(hour(time) - hour(asOf)) > 180 * 24;
  return {
    note: `Times in ${timeFormat.resolvedOptions().timeZone}`,
    now: hour(asOf),
    hour,
    text: (time) =>
      time === null ? UNKNOWN : formatDate(isDistant(time) ? distantFormat : timeFormat, new Date(time)),
    *days(start, end) {
      const day = new Date(start * HOUR_MS);
      for (
        day.setHours(24, 0, 0, 0);
        day < end * HOUR_MS;
        day.setDate(day.getDate() + daysPerMark(start, end))
      ) {
        yield { hour: day / HOUR_MS, label: formatDate(dayFormat, day) };
      }
    },
  };
}

function formatDate(format, date) {
  return format.format(date).replaceAll(",", "");
}

function daysPerMark(start, end) {
  return Math.ceil((end - start) / 24 / MOST_DAY_MARKS);
}
