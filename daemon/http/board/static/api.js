// Every request to the daemon. A failure is an Error whose message is fit to show.

import { currentToken } from "./token.js";

const TIMEOUT_MS = 20_000;
const WHAT_IF_TIMEOUT_MS = 600_000;
// Of two events with one time the greater source wins, and a replayed clock can stand still.
const SOURCE = "~board";

async function request(path, { body, signal = AbortSignal.timeout(TIMEOUT_MS) } = {}) {
  const posting = body && { method: "POST", body: JSON.stringify(body) };
  const token = currentToken();
  const headers = {
    ...(body && { "content-type": "application/json" }),
    ...(token && { authorization: `Bearer ${token}` }),
  };
  const response = await fetch(path, { ...posting, headers, signal, cache: "no-store" }).catch(() => {
    throw new Error("the daemon does not answer");
  });
  if (response.ok) return response;
  const fault = await response.json().catch(() => ({}));
  const message = fault.rejected?.[0]?.reason ?? fault.detail ?? `the daemon answered ${response.status}`;
  throw Object.assign(new Error(message), { needsToken: response.status === 401 });
}

async function requestJson(path, options) {
  return (await request(path, options)).json();
}

export async function openPlanStream(signal) {
  return (await request("v1/plan/stream", { signal })).body;
}

export function fetchBase() {
  return requestJson("board/base");
}

export function fetchOrder(name) {
  return requestJson(`v1/orders/${encodeURIComponent(name)}`);
}

export async function fetchManifest(trip, decimalComma) {
  const query = new URLSearchParams({ trip, decimal_comma: decimalComma });
  const response = await request(`board/manifest.csv?${query}`);
  const [, name] = response.headers.get("content-disposition").match(/filename="(.*)"/);
  return new File([await response.blob()], name, { type: "text/csv" });
}

/** The time by the daemon's clock, which may be a replay's, and which the browser's may not match. */
export async function fetchNow() {
  return (await requestJson("v1/status")).now ?? new Date().toISOString();
}

/** Resolves to why the event changes nothing, if a later-dated one stands. */
export async function sendEvent(type, data) {
  // Ids rise, so that of two clicks at one time on the daemon's clock, the later wins.
  const id = `${Date.now()}-${crypto.getRandomValues(new Uint32Array(1))[0]}`;
  const body = { id, source: SOURCE, type, time: await fetchNow(), data };
  const { rejected, superseded } = await requestJson("v1/events", { body });
  if (rejected.length) throw new Error(rejected[0].reason);
  return superseded?.[0]?.reason;
}

export function askWhatIf(events) {
  return requestJson("v1/what-if", { body: events, signal: AbortSignal.timeout(WHAT_IF_TIMEOUT_MS) });
}
