// Widgets for single values and for lists of them.

import { fill, h, help } from "../dom.js";
import { choice, count, said } from "../text.js";
import { t } from "../words.js";
import { changed, errorSlot, isPercentage, labelled, newReading, titleOf } from "./field.js";
import { asFraction, asPercentage, json, oneNumber, severalNames, severalNumbers, Unreadable } from "./parsing.js";

/** @import { Read, Schema, Widget } from "./field.js" */

const MOST_ECHOED = 6;
const LONGEST_LINE = 40;

/** @type {Record<import("./parsing.js").Reason, string>} */
const UNREADABLE = {
  "not-a-number": t("“{text}” is not a number."),
  ambiguous: t("“{text}” can be read in more than one way. Use a point for decimals, no thousands mark, and a space between values."),
  "percentage-out-of-range": t("Must be between {low}% and {high}%."),
  "not-json": t("This is not whole JSON. Copy all of it, from its first bracket to its last."),
};

/** @param {Schema} schema */
export const isNumeric = (schema) => schema.type === "number" || schema.type === "integer";

/** @param {Schema} schema */
const isSimple = (schema) => isNumeric(schema) || schema.type === "string";

/** @param {Schema} schema */
const choicesOf = (schema) => schema.enum ?? (schema.type === "boolean" ? [false, true] : []);

/**
 * The widget for any input that holds no other inputs.
 * @param {Schema} schema
 * @param {any} value
 * @param {boolean} required
 * @returns {Widget}
 */
export function valueWidget(schema, value, required) {
  const { items = {} } = schema;
  if (schema.type === "boolean" && schema.default !== undefined) return ticked(schema, value);
  if (choicesOf(schema).length) return chosen(schema, value, required);
  if (isSimple(schema)) return typed(schema, value, required);
  if (choicesOf(items).length) return tickedSome(schema, choicesOf(items), value);
  if (isSimple(items)) return several(schema, value, required);
  return pasted(schema, value, required);
}

/** A value as its field shows it. @param {Schema} schema @param {any} value */
function onScreen(schema, value) {
  if (isPercentage(schema) && typeof value === "number") return asPercentage(value);
  return value;
}

/** A typed number as the service takes it. @param {Schema} schema @param {number} number */
function inRequest(schema, number) {
  if (isPercentage(schema)) return asFraction(number, schema.items ?? schema);
  return number;
}

/** @param {Schema} schema @param {(value: any) => unknown} shown */
function defaultHint(schema, shown = (value) => onScreen(schema, value)) {
  if (schema.default === undefined) return null;
  return t("default: {value}", { value: [schema.default].flat().map(shown).join(", ") });
}

/**
 * Reads the text of `input` by `parse`; or gives it as it was typed, with a fault.
 * @param {HTMLInputElement | HTMLTextAreaElement} input
 * @param {(text: string) => unknown} parse
 * @returns {Read}
 */
const parsedBy = (input, parse) => (path, reading) => {
  const text = input.value.trim();
  if (!text) return undefined;
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    reading.faults.push({ field: path, message: t(UNREADABLE[error.reason], error.values) });
    return input.value;
  }
};

/** @param {Schema} schema @param {unknown} [value] */
export function typed(schema, value, required = false) {
  // A phone's decimal pad has no minus sign.
  const inputmode = isNumeric(schema) && (schema.minimum ?? -1) >= 0 ? "decimal" : null;
  const input = h("input", { type: "text", value: onScreen(schema, value), placeholder: defaultHint(schema), inputmode, autocomplete: "off" });
  const read = parsedBy(input, (text) => {
    if (!isNumeric(schema)) return text;
    return inRequest(schema, oneNumber(text, { whole: schema.type === "integer" }));
  });
  return labelled(schema, required, input, read);
}

/** @param {Schema} schema @param {unknown} [value] */
export function chosen(schema, value, required = false) {
  const choices = choicesOf(schema);
  /** @param {any} each */
  const words = (each) => schema.names?.[each] ?? choice(each);
  const unset = schema.unset ?? defaultHint(schema, words) ?? (required ? t("Choose…") : t("Not given"));
  const options = choices.map((each) => h("option", { value: String(each), selected: each === value }, words(each)));
  const select = h("select", {}, h("option", { value: "" }, unset), options);
  return labelled(schema, required, select, () => choices[select.selectedIndex - 1]);
}

/** @param {Schema} schema @param {boolean} [value] */
function ticked(schema, value) {
  const box = h("input", { type: "checkbox", checked: value ?? schema.default });
  return labelled(schema, false, box, () => (box.checked === schema.default ? undefined : box.checked));
}

/**
 * Some of a few choices.
 * @param {Schema} schema
 * @param {any[]} choices
 * @param {unknown[]} value
 * @returns {Widget}
 */
function tickedSome(schema, choices, value = []) {
  const slot = errorSlot();
  const boxes = choices.map((each) => h("input", { type: "checkbox", checked: value.includes(each) }));
  const ticks = boxes.map((box, i) => h("label", { class: "tick" }, box, choice(choices[i])));
  return {
    element: h("fieldset", { class: "field" }, h("legend", {}, titleOf(schema)), h("div", { class: "ticks" }, ticks), slot.element, help(said(schema.description))),
    read(path, reading) {
      reading.slots.set(path, slot);
      const picked = choices.filter((_, i) => boxes[i].checked);
      return picked.length ? picked : undefined;
    },
  };
}

/**
 * A list that is typed or pasted, with a line that tells how it was read.
 * @param {Schema} schema
 * @param {unknown[] | string | undefined} value a draft's unreadable text is a string
 * @param {boolean} required
 */
function several(schema, value, required) {
  // A blank field takes the default, so an empty list needs a word of its own.
  const mayBeEmpty = schema.minItems === 0 && schema.default?.length > 0;
  const none = t("none");
  /** @param {unknown[]} values @param {string} separator */
  const listed = (values, separator) => values.map((each) => onScreen(schema, each)).join(separator);

  let text = Array.isArray(value) ? listed(value, ", ") : (value ?? "");
  if (mayBeEmpty && Array.isArray(value) && !value.length) text = none;
  const isLong = text.length > LONGEST_LINE || (schema.maxItems ?? 0) >= 1000;
  const placeholder = defaultHint(schema);
  const input = isLong ? h("textarea", { rows: 3, placeholder }, text) : h("input", { type: "text", value: text, placeholder, autocomplete: "off" });
  const read = parsedBy(input, (words) => {
    if (mayBeEmpty && words === none) return [];
    if (!isNumeric(schema.items ?? {})) return severalNames(words);
    return severalNumbers(words).map((number) => inRequest(schema, number));
  });
  const hints = [t("Put spaces between values.")];
  if (mayBeEmpty) hints.push(t("For an empty list, type “{none}”.", { none }));
  const widget = labelled(schema, required, input, read, { wide: isLong, hint: hints.join(" ") });

  const echo = h("p", { class: "echo" });
  input.after(echo);
  input.addEventListener("input", () => {
    const values = read("", newReading());
    fill(echo);
    if (!Array.isArray(values) || !values.length) return;
    const first = listed(values.slice(0, MOST_ECHOED), " · ") + (values.length > MOST_ECHOED ? " …" : "");
    fill(echo, t("Read as {count}: {values}", { count: count(values.length), values: first }));
  });
  return widget;
}

/**
 * For what has no form of its own, such as an agency's report or a GeoJSON line.
 * @param {Schema} schema
 * @param {unknown} value
 * @param {boolean} required
 */
function pasted(schema, value, required) {
  const input = h("textarea", { rows: 4, spellcheck: "false" }, typeof value === "string" ? value : JSON.stringify(value));
  const widget = labelled(schema, required, input, parsedBy(input, json), { wide: true, hint: t("Paste it as JSON, or choose a file.") });
  const chooser = h("input", { type: "file", "aria-label": t("Read from a file") });
  chooser.addEventListener("change", async () => {
    input.value = (await chooser.files?.[0]?.text()) ?? input.value;
    changed(input);
  });
  widget.element.append(chooser);
  return widget;
}
