// Makes a form from a JSON Schema. This file has the widgets that hold other widgets.

import { fill, h, prose, shown } from "./dom.js";
import { errorSlot, joined, labelled } from "./field.js";
import { datasetPicker, jobPicker } from "./links.js";
import { chosen, isNumeric, pasted, rowsOfNumbers, several, ticked, typed } from "./values.js";

const linkOf = (schema) => schema.format?.match(/^(dataset|job):(.+)/);
const isGroup = (schema) => Boolean(schema.properties) && !linkOf(schema);
const isSimple = (schema) => isNumeric(schema) || schema.type === "string";

function widget(schema, value, required) {
  const link = linkOf(schema);
  if (link) return link[1] === "job" ? jobPicker(schema, value, required, link[2]) : datasetPicker(schema, value, required, link[2], members);
  if (schema.anyOf) return alternatives(schema, value, required);
  if (schema.properties) return group(schema, value, required);
  if (schema.type === "boolean" && schema.default !== undefined) return ticked(schema, value);
  if (schema.enum || schema.type === "boolean") return chosen(schema, value, required);
  if (isSimple(schema)) return typed(schema, value, required);
  if (schema.items && isSimple(schema.items)) return several(schema, value, required);
  if (schema.items?.items && isNumeric(schema.items.items)) return rowsOfNumbers(schema, value, required);
  if (schema.items && isGroup(schema.items)) return repeated(schema, value, required);
  return pasted(schema, value, required);
}

const PROMINENT = ["method", "return_periods", "return_period", "code", "typhoon", "grid", "monte_carlo", "sweep"];

// An object's fields. A long form folds away all but its first, and what is needed, given, in the example or prominent.
export function members(schema, value = {}, example = {}) {
  const needed = (name) => schema.required?.includes(name) ?? false;
  const parts = Object.entries(schema.properties).map(([name, inner]) => [name, widget(inner, value[name], needed(name))]);
  const stands = (name, inner) => needed(name) || name in value || name in example || PROMINENT.includes(name) || inner.anyOf || linkOf(inner);
  const isTucked = ([name], i) => parts.length > 8 && i >= 4 && !stands(name, schema.properties[name]);
  const grid = (some) => h("div", { class: "fields" }, some.map(([, part]) => part.element));
  const tucked = parts.filter(isTucked);
  const more = tucked.length > 0 && h("details", { class: "more" }, h("summary", {}, "More settings"), grid(tucked));
  return {
    element: h("div", { class: "wide" }, grid(parts.filter((part) => !tucked.includes(part))), more),
    read: (path, slots) =>
      Object.fromEntries(parts.map(([name, part]) => [name, part.read(joined(path, name), slots)]).filter(([, inner]) => inner !== undefined)),
  };
}

function fold(schema, open, slot, ...body) {
  const help = schema.description && h("p", { class: "help" }, prose(schema.description));
  return h("details", { class: "group wide", open }, h("summary", {}, schema.title), help, slot.element, body);
}

// Left out of the request while all its fields are blank.
function group(schema, value, required) {
  const [inner, slot] = [members(schema, value), errorSlot()];
  return {
    element: fold(schema, required || value !== undefined, slot, inner.element),
    read(path, slots) {
      slots.set(path, slot);
      const found = inner.read(path, slots);
      return required || Object.keys(found).length ? found : undefined;
    },
  };
}

function fits(schema, value) {
  if (linkOf(schema)) return typeof value?.href === "string" && value.href.includes(`/${linkOf(schema)[1]}s/`);
  if (schema.type === "array") return Array.isArray(value);
  if (isNumeric(schema)) return typeof value === "number";
  return typeof value === (schema.type ?? "object") && !Array.isArray(value);
}

function wording(schema) {
  if (linkOf(schema)) return linkOf(schema)[1] === "job" ? "From a finished job" : "From a file";
  if (schema.type === "boolean") return "Leave out";
  return isNumeric(schema) ? "One number" : schema.type === "array" ? "A list" : "Set here";
}

function alternatives(schema, value, required) {
  const start = value === undefined ? -1 : schema.anyOf.findIndex((each) => fits(each, value));
  const options = schema.anyOf.map((each, i) => h("option", { selected: i === start }, wording(each)));
  const select = h("select", {}, h("option", {}, required ? "Choose…" : "Default"), options);
  const body = h("div", { class: "fields" });
  const made = new Map(); // what was typed survives a look at another alternative
  const current = () => {
    const index = select.selectedIndex - 1;
    if (index >= 0 && !made.has(index)) {
      const [each, given] = [{ title: schema.title, ...schema.anyOf[index] }, index === start ? value : undefined];
      made.set(index, each.type === "boolean" ? { read: () => false } : isGroup(each) ? members(each, given) : widget(each, given, true));
    }
    return made.get(index);
  };
  const choice = labelled(schema, required, select, (path, slots) => current()?.read(path, slots));
  const show = () => fill(body, current()?.element);
  select.addEventListener("change", show);
  show();
  return { element: h("div", { class: "group choice wide" }, choice.element, body), read: choice.read };
}

// A list of objects. Each gets its form when it is opened, so that a long list stays quick.
function repeated(schema, value = [], required) {
  const [entries, holder, slot] = [[], h("div", { class: "entries" }), errorSlot()];
  const add = (given, open) => {
    const about = shown(Object.values(given).filter((inner) => typeof inner !== "object").slice(0, 4));
    const entry = { given, slot: errorSlot(), element: h("details", { open }, h("summary", {}, Object.keys(given).length ? about : "New")) };
    const remove = () => {
      entries.splice(entries.indexOf(entry), 1);
      entry.element.remove();
      button.focus();
    };
    entry.element.append(entry.slot.element);
    entry.element.addEventListener("toggle", () => {
      if (entry.form) return;
      entry.form = members(schema.items, given);
      entry.element.append(entry.form.element, h("button", { type: "button", onclick: remove }, "Remove"));
    });
    entries.push(entry);
    holder.append(entry.element);
  };
  const button = h("button", { type: "button", onclick: () => add({}, true) }, "Add one");
  for (const given of value) add(given, value.length === 1);
  return {
    element: fold(schema, required || value.length > 0, slot, holder, button),
    read(path, slots) {
      slots.set(path, slot);
      const found = entries.map((entry, i) => {
        slots.set(joined(path, i), entry.slot);
        return entry.form ? entry.form.read(joined(path, i), slots) : entry.given;
      });
      return found.length ? found : undefined;
    },
  };
}
