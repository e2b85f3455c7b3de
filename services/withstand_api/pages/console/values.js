// Widgets for single values and for lists of them. What cannot be read is sent as typed, for the service to refuse by name.

import { h } from "./dom.js";
import { labelled } from "./field.js";

export const isNumeric = (schema) => schema.type === "number" || schema.type === "integer";

// No leading zeros, so that the list "1,000" is refused and not read as 1 and 0.
const NUMBER = /^[-+]?((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

function parsed(text, schema) {
  const plain = text.normalize("NFKC").replace("−", "-");
  return isNumeric(schema) && NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : text;
}

const split = (text, schema) => text.split(/[\s,;，]+/).filter(Boolean).map((part) => parsed(part, schema));

const hintOf = (fallback) => (fallback === undefined ? null : `default: ${[fallback].flat().join(", ")}`);

export function typed(schema, value, required) {
  // A phone's decimal pad has no minus sign.
  const inputmode = isNumeric(schema) && schema.minimum >= 0 ? "decimal" : null;
  const input = h("input", { type: "text", value, placeholder: hintOf(schema.default), inputmode, autocomplete: "off" });
  return labelled(schema, required, input, () => (input.value.trim() ? parsed(input.value.trim(), schema) : undefined));
}

export function chosen(schema, value, required) {
  const choices = schema.enum ?? [true, false];
  const words = (choice) => (typeof choice === "boolean" ? (choice ? "yes" : "no") : String(choice));
  const unset = schema.default === undefined ? (required ? "Choose…" : "Not given") : `default: ${words(schema.default)}`;
  const options = choices.map((choice) => h("option", { value: choice, selected: choice === value }, words(choice)));
  const select = h("select", {}, h("option", { value: "" }, unset), options);
  return labelled(schema, required, select, () => choices[select.selectedIndex - 1]);
}

export function ticked(schema, value) {
  const box = h("input", { type: "checkbox", checked: value ?? schema.default });
  return labelled(schema, false, box, () => (box.checked === schema.default ? undefined : box.checked));
}

export function several(schema, value, required) {
  const text = value?.join(", ") ?? "";
  const long = text.length > 40;
  const placeholder = hintOf(schema.default);
  const input = long ? h("textarea", { rows: 3, placeholder }, text) : h("input", { type: "text", value: text, placeholder, autocomplete: "off" });
  const choices = schema.items.enum ? ` Of: ${schema.items.enum.join(", ")}.` : "";
  const read = () => (input.value.trim() ? split(input.value, schema.items) : undefined);
  return labelled(schema, required, input, read, { wide: long, hint: `Separate them with commas.${choices}` });
}

export function rowsOfNumbers(schema, value, required) {
  const input = h("textarea", { rows: 4 }, value?.map((row) => row.join(", ")).join("\n"));
  const lines = () => input.value.split("\n").filter((line) => line.trim());
  const read = () => (lines().length ? lines().map((line) => split(line, schema.items.items)) : undefined);
  return labelled(schema, required, input, read, { wide: true, hint: "One row on each line." });
}

// For what has no form of its own, such as a GeoJSON line.
export function pasted(schema, value, required) {
  const input = h("textarea", { rows: 4, spellcheck: "false" }, value === undefined ? "" : JSON.stringify(value));
  const read = () => {
    try {
      return input.value.trim() ? JSON.parse(input.value) : undefined;
    } catch {
      return input.value;
    }
  };
  const widget = labelled(schema, required, input, read, { wide: true, hint: "Paste it as JSON, or choose a file." });
  const load = async ({ target }) => (input.value = (await target.files[0]?.text()) ?? input.value);
  input.after(h("input", { type: "file", "aria-label": `${schema.title}: read from a file`, onchange: load }));
  return widget;
}
