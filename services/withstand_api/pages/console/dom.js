// Builds elements. Text only ever enters the page as text nodes, so no user's name can become markup.

export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

let counter = 0;
export const newId = () => `field-${++counter}`;

// Descriptions mark names with backticks.
export const prose = (text = "") => text.split("`").map((part, i) => (i % 2 ? h("code", {}, part) : part));

export const list = (items) => h("ul", {}, items.map((item) => h("li", {}, item)));

export const fault = (text) => h("p", { class: "fault", role: "alert" }, text);

export const warnings = (items) =>
  items.length > 0 && h("section", { class: "warnings" }, h("h2", {}, "Warnings"), list(items));

export const badge = (status) => h("span", { class: `badge ${status}` }, status);

export const when = (time) => new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export function table(columns, rows, label, kind = "") {
  const kinds = columns.map((_, i) => (rows.some((row) => /^[^\d+–−-]/.test(row[i])) ? "text" : ""));
  const head = h("tr", {}, columns.map((column, i) => h("th", { scope: "col", class: kinds[i] }, column)));
  const body = rows.map((row) => h("tr", {}, row.map((cell, i) => h("td", { class: `${kinds[i]} ${cell?.length > 24 ? "prose" : ""}` }, cell))));
  const frame = { class: `scroll ${kind}`, tabindex: 0, role: "region", "aria-label": label };
  return h("div", frame, h("table", {}, h("thead", {}, head), h("tbody", {}, body)));
}

const UNITS = { m_s2: "m/s²", m_s: "m/s", n_m: "N·m", deg: "°", hpa: "hPa", km: "km", kg: "kg", pa: "Pa", hz: "Hz", m: "m", g: "g", h: "h", n: "N", s: "s" };

// `peak_m_s` as `Peak (m/s)`.
export function label(name) {
  const unit = Object.keys(UNITS).find((suffix) => name.endsWith(`_${suffix}`) && !name.endsWith(`_per_${suffix}`));
  const words = (unit ? name.slice(0, -unit.length - 1) : name).replaceAll("_", " ").replace(/\b(pga|pgd|rms|utc|id)\b/g, (word) => word.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1) + (unit ? ` (${UNITS[unit]})` : "");
}

// Any JSON value as short text.
export function shown(value) {
  if (value == null || value.length === 0) return "–";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  if (Array.isArray(value)) return value.map(shown).join(typeof value[0] === "object" ? "; " : ", ");
  if (typeof value === "object") return Object.entries(value).map(([name, inner]) => `${name.replaceAll("_", " ")}: ${shown(inner)}`).join(", ") || "none";
  return value;
}

// An object as a list of facts, with its lists of rows as tables.
export function facts(values) {
  const described = ([name, value]) => {
    const isRows = Array.isArray(value) && value[0]?.constructor === Object;
    return [h("dt", {}, label(name)), h("dd", {}, isRows ? rowsTable(value, label(name)) : shown(value))];
  };
  return h("dl", { class: "facts" }, Object.entries(values).map(described));
}

export function rowsTable(rows, title) {
  const names = [...new Set(rows.flatMap(Object.keys))];
  return table(names.map(label), rows.map((row) => names.map((name) => shown(row[name]))), title, "limited");
}
