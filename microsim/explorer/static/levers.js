// The panel of levers.

import { byId, element, levers, number, say, showFault, state, worded } from "./kit.js";

const typed = (lever) => state.levers[lever.name] ?? String(lever.usual);

function isValid(lever) {
  const value = typed(lever).trim() ? Number(typed(lever)) : NaN;
  return value >= lever.low && value <= lever.high && (lever.name !== "start" || Number.isInteger(value));
}

export function setLever(lever, text) {
  if (text.trim() && Number(text) === lever.usual) delete state.levers[lever.name];
  else state.levers[lever.name] = text;
}

// The values to send; null if one is faulty.
export function leverValues() {
  if (!levers.every(isValid)) return null;
  return Object.fromEntries(Object.entries(state.levers).map(([name, text]) => [name, Number(text)]));
}

export function showLevers(typing) {
  for (const lever of levers) {
    const box = byId(lever.name);
    if (box !== typing) box.value = typed(lever);
    byId(`${lever.name}-slider`).value = typed(lever);
    byId(`${lever.name}-solved`).textContent = "";
    box.parentElement.classList.toggle("moved", lever.name in state.levers);
    const ends = { low: String(lever.low).replace("-", "−"), high: lever.high };
    showFault(lever.name, isValid(lever) ? "" : say(lever.name === "start" ? "not_a_year" : "out_of_range", ends));
  }
  const count = Object.keys(state.levers).length;
  byId("moved").textContent = count ? say("moved", { count }) : "";
  byId("reset").disabled = !count;
}

export function showSolved(lever, { found, balance }) {
  const outcome = found ? "solved" : balance < 0 ? "unsolved" : "in_surplus";
  byId(`${lever.name}-solved`).textContent = say(outcome, { balance: number(100 * balance, 1, true) });
}

export function buildLevers(moved, solve) {
  const groups = new Map();
  for (const lever of levers) {
    const { name, group } = lever;
    const oninput = (event) => {
      setLever(lever, event.target.value);
      showLevers(event.target);
      moved();
    };
    const shared = { min: lever.low, max: lever.high, step: lever.step, oninput };
    const label = `${name}-label`;
    const solver = { type: "button", class: "plain", id: `${name}-solve`, "aria-describedby": label, onclick: () => solve(lever) };
    if (!groups.has(group)) groups.set(group, element("fieldset", {}, ...(group === "start" ? [] : [worded("legend", `group_${group}`)])));
    groups.get(group).append(
      element(
        "div",
        { class: "lever" },
        worded("label", `lever_${name}`, { for: name, id: label }),
        element("input", { ...shared, type: "number", id: name, "aria-describedby": `${name}-fault` }),
        element("input", { ...shared, type: "range", id: `${name}-slider`, "aria-labelledby": label }),
        ["start", "assumptions"].includes(group) ? "" : worded("button", "solve", solver),
        element("p", { class: "fault", id: `${name}-fault`, role: "alert" }),
        element("p", { class: "note", id: `${name}-solved`, role: "status" }),
      ),
    );
  }
  byId("levers").replaceChildren(...groups.values());
  byId("reset").onclick = () => {
    state.levers = {};
    showLevers();
    moved();
  };
}
