// How numbers and the daemon's codes are written.

const twoDecimals = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 2 });

export const byName = new Intl.Collator("en", { numeric: true }).compare;

export function number(value) {
  return value !== 0 && Math.abs(value) < 0.01 ? value.toPrecision(2) : twoDecimals.format(value);
}

export function rounded(value, decimals = 0) {
  return twoDecimals.format(Number(value.toFixed(decimals)) || 0);
}

export function percent(share, decimals = 0) {
  return `${(100 * share).toFixed(decimals)}%`;
}

export function count(amount, noun) {
  return `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const REASONS = new Map([
  ["aboard", "Already aboard"],
  ["capacity", "No room"],
  ["held", "Pinned or frozen"],
  ["hire_ends", "Vessel's hire ends"],
  ["next_trip", "Vessel's next trip"],
  ["overdue", "Already overdue"],
  ["pending", "Not yet placed"],
  ["queue", "Waits for another vessel"],
]);

/** Most codes read well as they are. */
export function reasonName(code) {
  return REASONS.get(code) ?? capitalised(code.replaceAll("_", " "));
}

/** The daemon names the field of the event at fault, which a dispatcher never saw. */
export function refusalText(error) {
  return error.message.replace(/^data\.(\w+: (cannot be pinned: |(?=it would break)))?/, "");
}
