// Updates the state from the plan stream.

import { fetchBase } from "./api.js";
import { readPlan } from "./plan.js";
import { refreshLookup } from "./selection.js";
import { state, update } from "./state.js";
import { followStream } from "./stream.js";
import { currentToken, forgetToken } from "./token.js";

const PLANS_LOGGED = 20;
let baseIsCurrent = false;

export async function goLive() {
  await followStream({ plan: onPlan, heartbeat: onHeartbeat, lost: onOutage });
  const refused = currentToken() !== null;
  forgetToken();
  baseIsCurrent = false;
  update({ locked: { refused }, base: null, heartbeat: null, outage: null });
}

export function togglePause() {
  update({ paused: !state.paused, ...state.newest });
}

function onPlan(document) {
  const newest = { plan: readPlan(document), log: extendLog(document, state.newest) };
  update({ newest, ...(state.paused ? {} : newest) });
  if (!state.paused) refreshLookup();
}

/** A slow or disconnected reader misses plans, and the log says how many. */
function extendLog({ version, as_of, changes, prompted_by }, { plan, log }) {
  const missed = plan ? Math.max(version - plan.document.version - 1, 0) : 0;
  // A new connection starts with the current plan again, and a new store starts its versions again.
  const earlier = log.filter((entry) => entry.version < version);
  const entry = { version, as_of, changes, prompted_by, missed };
  return changes.length || missed ? [entry, ...earlier].slice(0, PLANS_LOGGED) : earlier;
}

async function onHeartbeat(heartbeat) {
  update({ heartbeat, outage: null });
  if (baseIsCurrent) return;
  // On failure, the next heartbeat tries again.
  const base = await fetchBase().catch(() => null);
  baseIsCurrent = base !== null;
  if (base) update({ base });
}

function onOutage(why) {
  // The daemon may come back with another configuration.
  baseIsCurrent = false;
  update({ outage: { since: state.outage?.since ?? new Date(), why } });
}
