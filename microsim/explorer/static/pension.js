// The view of one's own pension. What is typed here stays in the form.

import { BLUE, GREEN, VERMILION, draw } from "./charts.js";
import { byId, element, list, named, page, say, showFault, state, worded } from "./kit.js";

const FIELDS = ["born", "sex", "occupation", "province", "wage", "years", "account", "index", "transition_years"];
const OPTIONS = { sex: ["male", "female"], occupation: ["worker", "cadre", "public", "flexible"] };

export function buildForm() {
  for (const name of FIELDS) {
    const attributes = { id: name, "aria-describedby": `${name}-fault ${name}-hint` };
    const options = (OPTIONS[name] ?? []).map((value) => worded("option", name === "sex" ? `one_${value}` : `${name}_${value}`, { value }));
    const input =
      name in OPTIONS || name === "province"
        ? element("select", attributes, worded("option", name === "province" ? "the_nation" : "choose", { value: "" }), ...options)
        : element("input", { ...attributes, maxlength: 40, inputmode: name === "born" ? "text" : "decimal" });
    const hint = `hint_${name}` in page.words ? worded("small", `hint_${name}`, { id: `${name}-hint` }) : "";
    const fault = element("p", { class: "fault", id: `${name}-fault`, role: "alert" });
    byId("fields").append(element("div", { class: "field" }, worded("label", `field_${name}`, { for: name }), input, fault, hint));
  }
  byId("province").append(...page.provinces.map(({ en }) => element("option", { value: en })));
}

export function nameProvinces() {
  page.provinces.forEach((names, place) => (byId("province").options[place + 1].textContent = names[state.lang]));
}

export function formValues() {
  for (const name of FIELDS) showFault(name, "");
  return Object.fromEntries(FIELDS.map((name) => [name, byId(name).value]));
}

export function showPension(plan) {
  byId("pension-result").hidden = false;
  byId("pension-lead").textContent = (plan.current_law ? say("under_reform") : "") + plan.headline;
  byId("pension-current").textContent = plan.current_law ? say("under_current_law", { figure: plan.current_law }) : "";
  list("pension-advice", plan.advice);
  list("pension-notes", plan.notes.map(named));
  const row = ([label, ...cells], place) =>
    element(
      "tr",
      { class: label.startsWith(" ") ? "part" : "" },
      element("th", { scope: "row" }, label),
      ...cells.map((cell) => (place ? element("td", {}, cell) : element("th", { scope: "col" }, cell))),
    );
  byId("pension-table").replaceChildren(...plan.table.map(row));
  const months = new Map([...plan.options, plan.paying_on].filter((each) => each?.eligible).map((each) => [each.retirement_month, each]));
  const x = [...months.keys()].sort();
  const paid = x.map((month) => months.get(month));
  const bars = Object.entries({ basic: BLUE, account: VERMILION, transitional: GREEN })
    .filter(([part]) => paid.some((each) => each[part]))
    .map(([part, color]) => ({ type: "bar", x, y: paid.map((each) => each[`${part}_today`]), width: 0.55, name: say(part), marker: { color }, hovertemplate: "%{y:,.0f}" }));
  const layout = { height: 340, barmode: "stack", showlegend: true, xaxis: { type: "category" }, yaxis: { automargin: true, tickformat: "," } };
  return draw("plan", say("unit_plan", { year: page.base_year }), bars, layout);
}
