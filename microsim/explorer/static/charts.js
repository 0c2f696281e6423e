// One style for every chart. Colours are Okabe and Ito's, and series also differ in dash or shape.

import { element, say, worded } from "./kit.js";

export const [BLUE, VERMILION, GREEN, GREY] = ["#0072B2", "#D55E00", "#009E73", "#7d8894"];
const CONFIG = { displayModeBar: false, responsive: true, scrollZoom: false };

function parts(name) {
  const figure = document.querySelector(`[data-chart=${name}]`);
  if (!figure.firstChild) {
    const save = worded("button", "save_chart", { type: "button", class: "plain", onclick: () => saveChart(name) });
    save.textContent = say("save_chart");
    figure.append(element("figcaption", {}, element("span"), save, element("small")), element("div", { role: "img" }));
  }
  return { title: figure.querySelector("span"), unit: figure.querySelector("small"), plot: figure.lastChild };
}

// The saved file stands alone, so it carries the title, the unit and whether it is provisional.
function saveChart(name) {
  const { title, unit, plot } = parts(name);
  const isFinal = document.body.dataset.state === "final";
  const heading = { text: title.textContent + (isFinal ? "" : say("saved_early")), subtitle: { text: unit.textContent }, x: 0.02, y: 0.95 };
  const layout = { ...plot.layout, title: heading, margin: { ...plot.layout.margin, t: 100 } };
  Plotly.downloadImage({ data: plot.data, layout }, { format: "svg", filename: name, width: 720, height: layout.height + 120 });
}

export function draw(name, unitText, traces, { xaxis = {}, yaxis = {}, ...own } = {}) {
  const { title, unit, plot } = parts(name);
  title.textContent = say(`chart_${name}`);
  unit.textContent = unitText;
  plot.setAttribute("aria-label", `${title.textContent}. ${unitText}`);
  const axis = { fixedrange: true, gridcolor: "#e8ecf0", zerolinecolor: "#55606b", exponentformat: "none" };
  const layout = {
    height: 250,
    margin: { l: 42, r: 16, t: 28, b: 24 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1a1f24" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    hovermode: "x unified",
    xaxis: { ...axis, showgrid: false, ...xaxis },
    yaxis: { ...axis, ...yaxis },
    ...own,
  };
  plot.style.height = `${layout.height}px`;
  return Plotly.react(plot, traces, layout, CONFIG);
}
