// Which trip, order or vessel the details panel shows.

import { fetchOrder } from "./api.js";
import { replacementOf } from "./keyboard.js";
import { state, update } from "./state.js";

let previousFocus = null;
let lookingUp = false;

export function isSelected(kind, name) {
  return state.selected?.kind === kind && state.selected.name === name;
}

export function select(kind, name) {
  const panel = document.getElementById("details");
  if (!panel.contains(document.activeElement)) previousFocus = document.activeElement;
  update({ selected: { kind, name }, lookup: null, itinerary: null });
  panel.focus();
  refreshLookup();
}

export function closeDetails() {
  update({ selected: null, itinerary: null });
  (replacementOf(previousFocus) ?? document.getElementById("timeline")).focus();
}

/** Fetches the selected order again. One request runs at a time, however quickly plans come. */
export async function refreshLookup() {
  if (lookingUp || state.saved || state.selected?.kind !== "order") return;
  const { selected, plan } = state;
  lookingUp = true;
  const lookup = await fetchOrder(selected.name).catch((error) => ({ failure: error.message }));
  lookingUp = false;
  if (state.selected === selected) update({ lookup });
  if (state.selected !== selected || state.plan !== plan) refreshLookup();
}
