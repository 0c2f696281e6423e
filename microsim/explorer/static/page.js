// The page: which view is open, and keeping it up with the levers.

import { showGains } from "./gains.js";
import { CHOICES, byId, choice, download, element, page, readAddress, say, showFault, state, worded, writeAddress } from "./kit.js";
import { buildLevers, leverValues, setLever, showLevers, showSolved } from "./levers.js";
import { buildForm, formValues, nameProvinces, showPension } from "./pension.js";
import { showProvinces } from "./provinces.js";
import { showReform } from "./reform.js";
import { Fault, ask } from "./requests.js";

const SETTLE_MILLISECONDS = 350; // after a move, before slow work starts
const SHOW = { reform: showReform, gains: showGains, provinces: showProvinces, pension: showPension };

let latest = new AbortController();
let previewed = Promise.resolve();
let isFormSent = false;

function setStatus(name, key = `status_${name}`) {
  document.body.dataset.state = name;
  byId("status").textContent = name === "idle" ? "" : say(key);
  byId("progress").hidden = !["working", "provisional"].includes(name);
  byId("progress").removeAttribute("value");
}

function showSources({ csv, files, command }) {
  byId("sources").hidden = !command;
  if (!command) return;
  const button = (name, text) => element("button", { type: "button", onclick: () => download(name, text) }, say("download", { name }));
  const scenarios = Object.entries(files).map((file) => button(...file));
  byId("downloads").replaceChildren(button(`${state.view}.csv`, csv), ...scenarios);
  byId("command").textContent = command;
}

// Runs `work` in place of whatever was under way.
async function newest(work) {
  latest.abort();
  const { signal } = (latest = new AbortController());
  const values = leverValues();
  writeAddress();
  showFault("", "");
  byId("sources").hidden = true;
  if (!values) return setStatus("failed");
  const request = (view, more) => ask(view, { levers: values, lang: state.lang, ...more }, signal, (share) => share && (byId("progress").value = share));
  try {
    await work(request, signal, values);
  } catch (error) {
    if (signal.aborted) return;
    setStatus("failed");
    if (!(error instanceof Fault)) {
      showFault("", say("no_answer"));
      throw error;
    }
    showFault(error.field, error.message in page.words ? say(error.message) : error.message);
    if (state.view === "pension") byId(error.field)?.focus();
  }
}

// One preview runs at a time, and is drawn even if the lever has moved on, so that the charts follow a drag.
function preview(signal, levers) {
  const next = async () => {
    if (signal.aborted) return;
    const result = await ask("preview", { levers });
    if (state.view === "reform") await showReform(result);
    document.dispatchEvent(new Event("previewed"));
  };
  return (previewed = previewed.then(next, next));
}

function refresh(wait = SETTLE_MILLISECONDS) {
  return newest(async (request, signal, values) => {
    const { view } = state;
    if (view === "pension" && !isFormSent) return setStatus("idle");
    setStatus(view === "reform" ? "provisional" : "working");
    if (view === "reform") await preview(signal, values);
    await new Promise((done) => setTimeout(done, wait));
    const more = { provinces: { pooling: state.pooling }, pension: view === "pension" && { form: formValues() } }[view];
    const result = await request(view === "pension" ? "plan" : view, more);
    await SHOW[view](result);
    if (signal.aborted) return;
    showSources(result);
    writeAddress();
    setStatus(result.command ? "final" : "idle");
  });
}

function solve(lever) {
  return newest(async (request) => {
    setStatus("working", "status_solving");
    const solved = await request("solve", { lever: lever.name });
    setLever(lever, String(solved.value));
    showLevers();
    showSolved(lever, solved);
    refresh(0);
  });
}

function openView(name) {
  state.view = name;
  for (const view of CHOICES.view) {
    byId(`view-${view}`).hidden = view !== name;
    byId(`tab-${view}`).setAttribute("aria-selected", view === name);
    byId(`tab-${view}`).tabIndex = view === name ? 0 : -1;
  }
  byId("glance").hidden = name !== "reform";
  refresh(0);
}

function translate() {
  document.documentElement.lang = { en: "en", zh: "zh-Hans" }[state.lang];
  document.title = say("title");
  for (const each of document.querySelectorAll("[data-word]")) each.textContent = say(each.dataset.word);
  nameProvinces();
  showLevers();
}

function buildTabs() {
  const { view: views } = CHOICES;
  const tab = (view) => ({ id: `tab-${view}`, type: "button", role: "tab", "aria-controls": `view-${view}`, onclick: () => openView(view) });
  byId("tabs").append(...views.map((view) => worded("button", `view_${view}`, tab(view))));
  byId("tabs").onkeydown = ({ key }) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
    if (!step) return;
    openView(views.at((views.indexOf(state.view) + step) % views.length));
    byId(`tab-${state.view}`).focus();
  };
}

readAddress();
buildTabs();
buildLevers(() => refresh(), solve);
buildForm();
choice("measure", () => refresh(0));
choice("pooling", () => refresh(0));
byId("lever-panel").open = matchMedia("(min-width: 52.01rem)").matches;
byId("language").onclick = () => {
  state.lang = CHOICES.lang.find((lang) => lang !== state.lang);
  translate();
  refresh(0);
};
byId("form").onsubmit = (event) => {
  event.preventDefault();
  isFormSent = true;
  refresh(0);
};
translate();
openView(state.view);
