// The view of a reform: the fund against current law.

import { BLUE, GREY, VERMILION, draw } from "./charts.js";
import { byId, element, number, page, say } from "./kit.js";

const DEBT_SHOWN = 0.6; // of the highest reserve: decades of compounding debt would flatten the rest

function card(key, figure, below) {
  return element("div", { class: "card", id: `card-${key}` }, element("h2", {}, say(key)), element("strong", {}, figure), below);
}

export function showReform({ current, reform, gap_closed }) {
  const depletion = (fund) => String(fund.depletion_year ?? say("beyond", { year: fund.year.at(-1) }));
  const balance = (fund) => `${number(100 * fund.actuarial_balance, 1, true)}%`;
  const under = (shown) => element("small", {}, say("under_current_law", { figure: shown(current) }));
  const closed = gap_closed === null ? say("no_gap") : `${number(100 * gap_closed)}%`;
  const filled = element("div", { style: `width: ${Math.min(100, Math.max(0, 100 * gap_closed))}%` });
  byId("cards").replaceChildren(
    card("runs_out", depletion(reform), under(depletion)),
    card("balance", balance(reform), under(balance)),
    card("gap_closed", closed, element("div", { class: "meter" }, filled)),
  );
  byId("glance").textContent = say("glance", { year: depletion(reform), closed });

  const isChanged = reform.actuarial_balance !== current.actuarial_balance;
  const line = (fund, series, name, color, dash = "solid") => ({
    x: fund.year, y: fund[series], name, mode: "lines", line: { color, dash, width: dash === "solid" ? 2.5 : 1.5 }, hovertemplate: "%{y:.1f}",
  });
  const pair = (series) =>
    isChanged
      ? [line(current, series, say("current_law"), GREY, "dash"), line(reform, series, say("your_reform"), BLUE)]
      : [line(current, series, say("current_law"), BLUE)];
  const flow = (series, color) => [
    ...(isChanged ? [{ ...line(current, series, say("was", { series: say(series) }), color, "dash"), showlegend: false }] : []),
    line(reform, series, say(series), color),
  ];
  const past = { type: "rect", x0: current.year[0], x1: page.base_year, yref: "paper", y0: 0, y1: 1, fillcolor: "#55606b", opacity: 0.07, line: { width: 0 } };
  const shared = { shapes: [past], showlegend: true };
  const top = 1.08 * Math.max(...current.reserve, ...reform.reserve);
  return Promise.all([
    draw("reserve", say("percent_of_gdp"), pair("reserve"), { ...shared, height: 270, yaxis: { range: [-DEBT_SHOWN * top, top] } }),
    draw("flows", say(isChanged ? "flows_unit" : "percent_of_gdp"), [...flow("expenditure", VERMILION), ...flow("income", BLUE)], { ...shared, yaxis: { rangemode: "tozero" } }),
    draw("retirees", say("per_hundred"), pair("retirees"), { ...shared, yaxis: { rangemode: "tozero" } }),
  ]);
}
