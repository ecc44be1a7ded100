// Everything that the board shows follows from this one object.

export const state = {
  /** The plan on show, from `readPlan`, and the recent plans' changes, newest first. */
  plan: null,
  log: [],
  /** The same two as last received. They run ahead while the board is paused. */
  newest: { plan: null, log: [] },
  paused: false,
  /** Only in a standalone file: its plan and manifests. */
  saved: null,
  /** The configured products, installations and routes, and whether the user may write. */
  base: null,
  /** `{ refused }` while the daemon wants a token. */
  locked: null,
  heartbeat: null,
  /** `{ since, why }` while the stream is down. */
  outage: null,
  /** `{ kind: "trip" | "order" | "vessel", name }` */
  selected: null,
  /** `{ trip, stops }` while an itinerary is being edited. */
  itinerary: null,
  /** The daemon's status and history of the selected order. */
  lookup: null,
  search: { text: "", filter: "attention" },
  /** How many rows each long list shows, where the user has asked for more. */
  lengths: {},
  whatIf: { kind: "breakdown", kept: [], asking: false, answer: null, refusal: null },
  notice: null,
};

export function mayWrite() {
  return state.base?.may_write === true;
}

let listener = () => {};

export function onUpdate(draw) {
  listener = draw;
}

export function update(changes) {
  Object.assign(state, changes);
  listener();
}
