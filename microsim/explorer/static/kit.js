// What every part of the page uses: its state, its words, and elements whose text is only ever text.

export const page = await (await fetch("/api/page")).json();
await document.fonts.load('1em "Microsim Sans SC"', "中"); // charts measure their text once
export const levers = [{ name: "start", group: "start", ...page.start }, ...page.levers];

// The first of each is the default.
export const CHOICES = {
  view: ["reform", "gains", "provinces", "pension"],
  lang: [page.lang, page.lang === "en" ? "zh" : "en"],
  measure: ["net_change", "first_pension_change", "working_years_change"],
  pooling: page.pooling,
};

// Levers are kept as they were typed, so that a faulty one can be shown. Personal figures are never here.
export const state = { levers: {} };

export function readAddress() {
  const query = new URLSearchParams(location.search);
  for (const [name, known] of Object.entries(CHOICES)) {
    state[name] = known.includes(query.get(name)) ? query.get(name) : known[0];
  }
  state.levers = Object.fromEntries(levers.filter(({ name }) => query.has(name)).map(({ name }) => [name, query.get(name)]));
}

export function writeAddress() {
  const chosen = Object.keys(CHOICES).filter((name) => name === "lang" || state[name] !== CHOICES[name][0]);
  const query = new URLSearchParams({ ...Object.fromEntries(chosen.map((name) => [name, state[name]])), ...state.levers });
  try {
    history.replaceState(null, "", `?${query}`);
  } catch {
    // Safari refuses more than a hundred in ten seconds. The next move or result writes it.
  }
}

export function say(key, values = {}) {
  return page.words[key][state.lang].replace(/{(\w+)}/g, (_, name) => values[name]);
}

// The model's sentences call the two scenarios by their names.
export function named(text) {
  return state.lang === "zh" ? text.replace(/ ?baseline ?/g, say("current_law")).replace(/ ?reform ?/g, say("your_reform")) : text;
}

export function number(value, digits = 0, signed = false) {
  const form = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: signed ? "exceptZero" : "negative" };
  return value.toLocaleString("en-US", form).replace("-", "−");
}

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made[name] = value;
    else made.setAttribute(name, value);
  }
  made.append(...children);
  return made;
}

// Its text follows the page's language.
export const worded = (tag, key, attributes = {}) => element(tag, { ...attributes, "data-word": key });

export function list(id, lines) {
  byId(id).replaceChildren(...lines.map((line) => element("li", {}, line)));
}

export function choice(name, changed) {
  const options = CHOICES[name].map((value) => worded("option", `${name}_${value}`, { value }));
  const select = element("select", { id: name, onchange: () => changed((state[name] = select.value)) }, ...options);
  select.value = state[name];
  byId(`${name}-choice`).replaceChildren(worded("label", name, { for: name }), select);
}

export function showFault(field, message) {
  (byId(`${field}-fault`) ?? byId("fault")).textContent = message;
  byId(field)?.setAttribute("aria-invalid", Boolean(message));
}

export function download(name, text) {
  const url = URL.createObjectURL(new Blob([text]));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url));
}
