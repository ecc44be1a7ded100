// The dialog that asks the daemon what one or several suppositions would do to the plan.

import { askWhatIf, fetchNow } from "./api.js";
import { h } from "./dom.js";
import { button, form, hint } from "./parts.js";
import { readPlan } from "./plan.js";
import { state, update } from "./state.js";
import { SUPPOSITIONS } from "./suppositions.js";
import { answerView } from "./what-if-answer.js";
import { capitalised, refusalText } from "./words.js";

export function openWhatIf() {
  document.getElementById("what-if").showModal();
  document.querySelector("#what-if :checked").focus();
}

export function whatIf(plan, base) {
  const { kind, kept, asking, answer, refusal } = state.whatIf;
  const close = button("Close", () => document.getElementById("what-if").close());
  return h(
    "dialog",
    { id: "what-if", "aria-labelledby": "what-if-title" },
    h("header", {}, h("h2", { id: "what-if-title" }, "What if…"), close),
    hint("The daemon plans a copy of its state. Nothing real changes."),
    h("ul", { class: "kept" }, kept.map(keptLine)),
    h(
      "div",
      { class: "filters", role: "radiogroup", "aria-label": "Suppose" },
      Object.keys(SUPPOSITIONS).map(kindOption),
    ),
    form(
      { key: `${kind} ${kept.length}` },
      submit,
      h("div", { class: "fields" }, SUPPOSITIONS[kind].fields(plan, base)),
      h("button", { class: "primary", "aria-disabled": asking && "true" }, "Work it out"),
      h("button", { value: "keep" }, "Keep, and suppose more"),
    ),
    h(
      "div",
      { role: "status" },
      asking && hint("Working it out…"),
      refusal && h("p", { class: "refusal", "data-tone": "bad" }, `${capitalised(refusal)}.`),
      answer && answerView(answer),
    ),
  );
}

function revise(changes) {
  update({ whatIf: { ...state.whatIf, ...changes } });
}

function kindOption(kind) {
  const checked = state.whatIf.kind === kind;
  const radio = h("input", {
    type: "radio",
    name: "kind",
    checked,
    onchange: () => revise({ kind }),
  });
  return h("label", {}, radio, SUPPOSITIONS[kind].label);
}

function keptLine(supposed) {
  const drop = () => revise({ kept: state.whatIf.kept.filter((other) => other !== supposed) });
  return h("li", {}, h("span", {}, capitalised(textOf(supposed))), button("Remove", drop));
}

function textOf({ kind, values }) {
  return SUPPOSITIONS[kind].text(values);
}

function submit(values, pressed) {
  const { kind, kept, asking } = state.whatIf;
  const supposed = [...kept, { kind, values: { ...values, name: unusedName(SUPPOSITIONS[kind].newName) } }];
  if (pressed?.value === "keep") revise({ kept: supposed });
  else if (!asking) ask(supposed);
}

/** A name already in use would amend the real thing, and add nothing. */
function unusedName(stem) {
  const { orders, trips, vessels } = state.newest.plan;
  const isUsed = (name) =>
    [orders, trips, vessels].some((known) => known.has(name)) ||
    state.whatIf.kept.some(({ values }) => values.name === name);
  let serial = 1;
  while (isUsed(`${stem} ${serial}`)) serial += 1;
  return stem && `${stem} ${serial}`;
}

async function ask(supposed) {
  revise({ asking: true, answer: null, refusal: null });
  try {
    const now = await fetchNow();
    const reply = await askWhatIf(
      supposed.map(({ kind, values }) => SUPPOSITIONS[kind].event(values, now, state.base)),
    );
    const question = `If ${supposed.map(textOf).join(", and ")}`;
    revise({ asking: false, answer: { ...reply, plan: readPlan(reply.plan), question, supposed } });
  } catch (error) {
    revise({ asking: false, refusal: refusalText(error) });
  }
}
