// The view of the provinces.

import { BLUE, GREY, VERMILION, draw } from "./charts.js";
import { byId, list, page, say, state } from "./kit.js";

const AFTER_THE_RUN = 2101;

export function showProvinces({ rows, sentences }) {
  byId("provinces-result").hidden = false;
  byId("provinces-lead").textContent = sentences[0];
  list("provinces-notes", sentences.slice(1));
  const y = rows.map((row) => page.provinces.find(({ en }) => en === row.province)[state.lang]);
  const hasReference = "depletion_year_current_law" in rows[0];
  const dots = (column, key, marker, x) => ({ y, x: x ?? rows.map((row) => row[column] ?? AFTER_THE_RUN), name: say(key), mode: "markers", marker: { size: 8, ...marker } });
  const yaxis = { type: "category", range: [rows.length - 0.5, -0.5], dtick: 1, automargin: true, zeroline: false };
  const layout = { height: 700, hovermode: "y unified", yaxis, showlegend: true, margin: { l: 60, r: 16, t: 84, b: 24 } };
  const before = { color: GREY, symbol: "line-ns-open", size: 11, line: { width: 2 } };
  const byRule = (row) => ["revenue", "deficit", "retirees"].map((rule) => row[`depletion_year_alone_by_${rule}`] ?? AFTER_THE_RUN);
  const spans = {
    x: rows.flatMap((row) => [Math.min(...byRule(row)), Math.max(...byRule(row)), null]),
    y: y.flatMap((name) => [name, name, name]),
  };
  const years = [
    { ...spans, mode: "lines", name: say("by_rules"), line: { color: VERMILION, width: 5 }, opacity: 0.3, hoverinfo: "skip" },
    dots("depletion_year_alone", "alone", { color: VERMILION }),
    ...(state.pooling === "none" ? [] : [dots("depletion_year", "with_transfers", { color: BLUE, symbol: "diamond" })]),
    ...(hasReference ? [dots("depletion_year_current_law", "current_with_transfers", before)] : []),
  ];
  const amounts = (column) => rows.map((row) => row[column] / Number(say("transfer_scale")));
  const x = amounts("yearly_transfer");
  const receipts = [
    { type: "bar", orientation: "h", y, x, name: say("receipt"), showlegend: false, hovertemplate: "%{x:+,.1f}", marker: { color: x.map((each) => (each > 0 ? VERMILION : BLUE)) } },
    ...(hasReference ? [{ ...dots("", "current_law", before, amounts("yearly_transfer_current_law")), hovertemplate: "%{x:+,.1f}" }] : []),
  ];
  const span = { year: page.base_year, first: page.base_year + 1, last: page.base_year + 10 };
  return Promise.all([
    draw("depletion", say("depletion_unit"), years, { ...layout, xaxis: { showgrid: true } }),
    draw("transfers", say("transfers_unit", span), receipts, { ...layout, yaxis: { ...yaxis }, xaxis: { showgrid: true } }),
  ]);
}
