// Makes a form from a JSON Schema. This file has the widgets that hold other widgets.

import { button, fill, h, help } from "../dom.js";
import { choice, said, shown } from "../text.js";
import { t } from "../words.js";
import { changed, errorSlot, joined, labelled, linkOf, titleOf } from "./field.js";
import { jobPicker } from "./jobs.js";
import { fieldsOf } from "./layout.js";
import { upload } from "./upload.js";
import { isNumeric, valueWidget } from "./values.js";

const isGroup = (schema) => Boolean(schema.properties) && !linkOf(schema);

export function widget(schema, value, required) {
  const link = linkOf(schema);
  if (link?.target === "job") return jobPicker(schema, value, required, link.accepted);
  if (link?.target === "dataset") return upload(schema, value, required, link.accepted);
  if (schema.anyOf) return alternatives(schema, value, required);
  if (schema.properties) return group(schema, value, required);
  if (schema.items && isGroup(schema.items)) return repeated(schema, value, required);
  return valueWidget(schema, value, required);
}

export const members = (schema, value, usual) => fieldsOf(widget, schema, value, usual);

function fold(schema, open, slot, ...body) {
  return h("details", { class: "group wide", open }, h("summary", {}, titleOf(schema)), schema.description && help(said(schema.description)), slot.element, body);
}

// Left out of the request while all its fields are blank, unless it was given empty, which asks for its defaults.
function group(schema, value, required) {
  const [inner, slot] = [members(schema, value, schema.usual), errorSlot()];
  const wasEmpty = value !== undefined && !Object.keys(value).length;
  return {
    element: fold(schema, required || value !== undefined || schema.usual !== undefined, slot, inner.element),
    read(path, reading) {
      reading.slots.set(path, slot);
      const found = inner.read(path, reading);
      return required || wasEmpty || Object.keys(found).length ? found : undefined;
    },
  };
}

function fits(schema, value) {
  if (linkOf(schema)) return typeof value?.href === "string" && value.href.includes(`/${linkOf(schema).target}s/`);
  if (schema.enum) return schema.enum.includes(value);
  if (schema.type === "array") return Array.isArray(value);
  if (isNumeric(schema)) return typeof value === "number";
  return typeof value === (schema.type ?? "object") && !Array.isArray(value);
}

function wording(schema) {
  if (linkOf(schema)) return linkOf(schema).target === "job" ? t("From a finished job") : t("From a file");
  if (schema.enum?.length === 1) return schema.type === "boolean" ? t("Leave out") : choice(schema.enum[0]);
  return isNumeric(schema) ? t("One number") : schema.type === "array" ? t("A list") : t("Set here");
}

function startOf({ anyOf }, value, required) {
  if (value === undefined) return required ? 0 : -1;
  const fitting = anyOf.findIndex((each) => fits(each, value));
  // Otherwise it is a draft's unreadable text.
  return fitting >= 0 ? fitting : anyOf.findLastIndex((each) => isNumeric(each.items ?? each));
}

function alternatives(schema, value, required) {
  const start = startOf(schema, value, required);
  const options = schema.anyOf.map((each, i) => h("option", { selected: i === start }, wording(each)));
  const select = h("select", {}, h("option", {}, required ? t("Choose…") : t("Default")), options);
  const body = h("div", { class: "fields" });
  const made = new Map(); // what was typed survives a look at another alternative
  const current = () => {
    const index = select.selectedIndex - 1;
    if (index >= 0 && !made.has(index)) {
      const [each, given] = [{ title: schema.title, "x-unit": schema["x-unit"], "x-shown-as": schema["x-shown-as"], ...schema.anyOf[index] }, index === start ? value : undefined];
      made.set(index, each.enum?.length === 1 ? { read: () => each.enum[0] } : isGroup(each) ? members(each, given) : widget(each, given, true));
    }
    return made.get(index);
  };
  const picked = labelled(schema, required, select, (path, reading) => current()?.read(path, reading));
  const show = () => fill(body, current()?.element);
  select.addEventListener("change", show);
  show();
  return { element: h("div", { class: "group choice wide" }, picked.element, body), read: picked.read };
}

// A list of objects. Each gets its form when it is opened, so that a long list stays quick.
function repeated(schema, value = [], required) {
  const [entries, holder, slot] = [[], h("div", { class: "entries" }), errorSlot()];
  const add = (given, open) => {
    const about = shown(Object.values(given).filter((inner) => typeof inner !== "object").slice(0, 4));
    const entry = { given, slot: errorSlot(), element: h("details", { open }, h("summary", {}, Object.keys(given).length ? about : t("New"))) };
    const remove = () => {
      entries.splice(entries.indexOf(entry), 1);
      entry.element.remove();
      adding.focus();
      changed(holder);
    };
    const build = () => {
      if (entry.form) return;
      entry.form = members(schema.items, given);
      entry.element.append(entry.form.element, button(t("Remove"), remove));
    };
    entry.element.append(entry.slot.element);
    entry.element.addEventListener("toggle", build);
    if (open) build();
    entries.push(entry);
    holder.append(entry.element);
  };
  const adding = button(t("Add one"), () => add({}, true));
  for (const given of value) add(given, value.length === 1);
  return {
    element: fold(schema, required || value.length > 0, slot, holder, adding),
    read(path, reading) {
      reading.slots.set(path, slot);
      const found = entries.map((entry, i) => {
        reading.slots.set(joined(path, i), entry.slot);
        return entry.form ? entry.form.read(joined(path, i), reading) : entry.given;
      });
      return found.length ? found : undefined;
    },
  };
}
