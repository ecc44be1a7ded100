// The dialog that asks the daemon what one or several cases would do to the plan.

import { askWhatIf, fetchNow } from "./api.js";
import { h } from "./dom.js";
import { capitalised, refusalText } from "./formatting.js";
import { button, form, hint } from "./parts.js";
import { readPlan } from "./plan.js";
import { state, update } from "./state.js";
import { answerView } from "./what-if-answer.js";
import { CASES } from "./what-if-cases.js";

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
      Object.keys(CASES).map(kindOption),
    ),
    form(
      { key: `${kind} ${kept.length}` },
      submit,
      h("div", { class: "fields" }, CASES[kind].fields(plan, base)),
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

function updateWhatIf(changes) {
  update({ whatIf: { ...state.whatIf, ...changes } });
}

function kindOption(kind) {
  const checked = state.whatIf.kind === kind;
  const radio = h("input", {
    type: "radio",
    name: "kind",
    checked,
    onchange: () => updateWhatIf({ kind }),
  });
  return h("label", {}, radio, CASES[kind].label);
}

function keptLine(keptCase) {
  const drop = () => updateWhatIf({ kept: state.whatIf.kept.filter((other) => other !== keptCase) });
  return h("li", {}, h("span", {}, capitalised(textOf(keptCase))), button("Remove", drop));
}

function textOf({ kind, values }) {
  return CASES[kind].text(values);
}

function submit(values, pressed) {
  const { kind, kept, asking } = state.whatIf;
  const cases = [...kept, { kind, values: { ...values, name: unusedName(CASES[kind].newName) } }];
  if (pressed?.value === "keep") updateWhatIf({ kept: cases });
  else if (!asking) ask(cases);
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

async function ask(cases) {
  updateWhatIf({ asking: true, answer: null, refusal: null });
  try {
    const now = await fetchNow();
    const reply = await askWhatIf(
      cases.map(({ kind, values }) => CASES[kind].event(values, now, state.base)),
    );
    const question = `If ${cases.map(textOf).join(", and ")}`;
    const plan = readPlan(reply.plan);
    const warnings = plan.warnings.filter((warning) => !state.newest.plan.warnings.includes(warning));
    updateWhatIf({ asking: false, answer: { ...reply, plan, warnings, question, cases } });
  } catch (error) {
    updateWhatIf({ asking: false, refusal: refusalText(error) });
  }
}
