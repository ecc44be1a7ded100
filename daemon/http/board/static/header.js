// The top of the page: which plan this is, and whether it can be trusted.

import { h } from "./dom.js";
import { capitalised, count } from "./formatting.js";
import { togglePause } from "./live.js";
import { button } from "./parts.js";
import { signedInTools } from "./sign-in.js";
import { state } from "./state.js";
import { openWhatIf } from "./what-if.js";

const STALE_AFTER_SECONDS = 10;

export function header() {
  const { plan, saved, paused } = state;
  const { name, tone, warning } = freshness();
  const { version, as_of } = plan?.document ?? {};
  return [
    h(
      "header",
      { class: "masthead" },
      h("h1", {}, document.title),
      h("span", { id: "freshness", role: "status", "data-tone": tone }, name),
      h("span", { id: "plan-version" }, as_of && `Plan ${version}, as of ${plan.clock.text(as_of)}`),
      h("span", { class: "zone" }, plan?.clock.note),
      !saved && button(paused ? "Resume" : "Pause", togglePause),
      !saved && button("What if…", openWhatIf, { disabled: !plan || !state.base }),
      !saved && signedInTools(),
    ),
    h("div", { role: "alert" }, warning && h("p", { id: "warning", "data-tone": tone }, warning)),
  ];
}

/** An old plan is not a stale one: while nothing happens, the daemon has nothing to publish. */
export function freshness() {
  const { saved, outage, heartbeat, paused } = state;
  if (saved) return { name: "Saved plan", tone: "plain" };
  if (outage) {
    const since = outage.since.toLocaleTimeString("en-GB");
    const warning = `Disconnected since ${since}: ${outage.why}. What you see may be out of date. Reconnecting…`;
    return { name: "Disconnected", tone: "bad", warning };
  }
  if (!heartbeat) return { name: "Connecting", tone: "plain" };
  if (!heartbeat.ready) {
    const warning = `${capitalised(heartbeat.problems.join(", and "))}. The plan is not being kept up to date.`;
    return state.plan
      ? { name: "Stale", tone: "warn", warning }
      : { name: "Starting", tone: "warn", warning };
  }
  if (heartbeat.behind_seconds > STALE_AFTER_SECONDS) {
    const events = count(heartbeat.pending_events, "event");
    const warning = `The plan is stale: it lacks ${events}, waiting for over ${STALE_AFTER_SECONDS} seconds.`;
    return { name: "Stale", tone: "warn", warning };
  }
  if (paused)
    return { name: "Paused", tone: "warn", warning: "Paused: newer plans are hidden until you resume." };
  if (state.plan?.document.fallback) {
    const { cause, detail } = state.plan.document.fallback;
    const warning = `The solver ${cause}, so this plan is valid but may be poor: ${detail}`;
    return { name: "Live", tone: "warn", warning };
  }
  return { name: "Live", tone: "good" };
}
