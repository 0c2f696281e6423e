// The view of who gains.

import { BLUE, VERMILION, draw } from "./charts.js";
import { byId, list, named, page, say, state } from "./kit.js";

const SPLITS = ["occupation", "quintile", "birth_decade"];
const FEWEST_AGENTS = 30;
const FIRST_DECADE = "1940s"; // “all” sorts after it

function label(split, row) {
  if (split === "birth_decade") return say("decade", { year: row[split].slice(2, 4) });
  return say(split === "sex" ? row.sex : `${split}_${row[split]}`);
}

export function showGains({ rows, sentences }) {
  byId("gains-lead").textContent = rows ? named(sentences[0]) : say("move_a_lever");
  byId("gains-result").hidden = !rows;
  if (!rows) return;
  list("gains-notes", sentences.slice(1).map(named));
  const { measure } = state;
  const scale = measure === "net_change" ? Number(say("lifetime_scale")) : 1;
  const digits = { net_change: 1, first_pension_change: 0, working_years_change: 2 }[measure];
  const counted = (row) => row[measure === "first_pension_change" ? "first_pension_agents" : "agents"] >= FEWEST_AGENTS;
  return Promise.all(
    ["sex", ...SPLITS].map((split) => {
      const own = rows.filter((row) => row.sex !== "all" && row.birth_decade >= FIRST_DECADE && counted(row) && SPLITS.every((name) => (row[name] !== "all") === (name === split)));
      const bars = (sex, color) => {
        const shown = own.filter((row) => row.sex === sex);
        const errors = { array: shown.map((row) => (2 * row[`${measure}_error`]) / scale), color: "#1a1f24", thickness: 1, width: 0 };
        return {
          type: "bar", name: say(sex), marker: { color }, error_y: errors, hovertemplate: `%{y:,.${digits}f}`, ...(split === "sex" && { width: 0.45 }),
          x: shown.map((row) => label(split, row)), y: shown.map((row) => row[measure] / scale),
        };
      };
      const order = [...new Set(own.map((row) => label(split, row)))];
      const layout = { showlegend: split !== "sex", barmode: split === "sex" ? "overlay" : "group", yaxis: { automargin: true } };
      const unit = say(`unit_${measure}`, { year: page.base_year });
      return draw(split, unit, [bars("male", BLUE), bars("female", VERMILION)], { ...layout, xaxis: { type: "category", categoryarray: order, automargin: true } });
    }),
  );
}
