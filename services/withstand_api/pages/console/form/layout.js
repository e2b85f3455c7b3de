// Lays widgets out, and reads them as one object.

import { h, help } from "../dom.js";
import { label, quantity } from "../text.js";
import { t } from "../words.js";
import { joined, linkOf, OTHER_STATION } from "./field.js";

/** @import { Content } from "../dom.js" */
/** @import { Reading, Schema, Widget } from "./field.js" */

const MOST_UNFOLDED = 8;
const ALWAYS_UNFOLDED = 4;
const OF_A_STATION = ["site", "anemometer"]; // where they stand beside its record
const PROMINENT = ["method", "return_periods", "return_period", "code", "typhoon", "grid", "monte_carlo", "sweep"];

/** @param {...(Widget | Widget[])} widgets */
export const grid = (...widgets) => h("div", { class: "fields" }, widgets.flat().map((each) => each.element));

/** @param {string} title @param {...Content} body */
export const more = (title, ...body) => h("details", { class: "more" }, h("summary", {}, title), body);

/** @param {Record<string, any>} object @param {string[]} steps @param {unknown} value */
function setAt(object, [step, ...rest], value) {
  if (!rest.length) {
    object[step] = value;
    return;
  }
  object[step] ??= {};
  setAt(object[step], rest, value);
}

/**
 * Reads widgets into one object. Their keys are dotted paths, so a page may lay them out as it likes.
 * @param {Record<string, Widget>} widgets
 * @returns {(path: string, reading: Reading) => Record<string, any>}
 */
export const gathered = (widgets) => (path, reading) => {
  const values = {};
  for (const [key, part] of Object.entries(widgets)) {
    const value = part.read(joined(path, key), reading);
    const steps = key.split(".");
    // An error about a whole object stands by its first field, if nothing else on the page is its place.
    const parent = joined(path, steps.slice(0, -1).join("."));
    if (steps.length > 1 && part.slot && !reading.slots.has(parent)) reading.slots.set(parent, part.slot);
    if (value !== undefined) setAt(values, steps, value);
  }
  return values;
};

/**
 * An object's fields. A long form folds away all but its first, and what is needed, given, prominent or in `usual`.
 * @param {(schema: Schema, value: any, required: boolean) => Widget} makeWidget
 * @param {Schema} schema
 * @param {Record<string, any>} value
 * @param {Record<string, any>} usual an example, whose values are never shown or sent
 * @returns {Widget}
 */
export function fieldsOf(makeWidget, { properties = {}, required = [] }, value = {}, usual = {}) {
  const names = Object.keys(properties);
  /** @param {string} name @param {unknown} [start] */
  const fieldFor = (name, start) => makeWidget({ ...properties[name], title: quantity(name), usual: usual[name] }, start, required.includes(name));
  const fields = Object.fromEntries(names.map((name) => [name, fieldFor(name, value[name])]));

  function forgetStation() {
    for (const name of OF_A_STATION.filter((each) => each in fields)) {
      const { element } = fields[name];
      fields[name] = fieldFor(name);
      element.replaceWith(fields[name].element);
    }
  }
  for (const name of names) {
    if (linkOf(properties[name])) fields[name].element.addEventListener(OTHER_STATION, forgetStation);
  }

  /** @param {string} name @param {number} place */
  function isFolded(name, place) {
    if (names.length <= MOST_UNFOLDED || place < ALWAYS_UNFOLDED) return false;
    if (required.includes(name) || name in value || name in usual || PROMINENT.includes(name)) return false;
    return !properties[name].anyOf && !linkOf(properties[name]);
  }
  const folded = names.filter(isFolded);
  const unfolded = names.filter((name) => !folded.includes(name));

  // A program's request may hold what the form has no field for, and running it again must not drop that.
  const kept = Object.fromEntries(Object.entries(value).filter(([name]) => !names.includes(name)));
  const keptNames = Object.keys(kept).map(label).join(", ");
  return {
    element: h("div", { class: "wide" },
      grid(unfolded.map((name) => fields[name])),
      folded.length > 0 && more(t("More settings"), grid(folded.map((name) => fields[name]))),
      keptNames && help(t("Also kept from the earlier job: {names}.", { names: keptNames }))),
    read: (path, reading) => ({ ...kept, ...gathered(fields)(path, reading) }),
  };
}
