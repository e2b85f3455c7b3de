// The widget for an uploaded file: its reading options, and what was understood of it.

import { call } from "../api.js";
import { button, fill, h, help } from "../dom.js";
import { cautionsView } from "../result/cautions.js";
import { facts, table } from "../tables.js";
import { inWords, when } from "../text.js";
import { setup, t } from "../words.js";
import { changed, described, labelled, newReading, OTHER_STATION } from "./field.js";
import { offer, whenSeen } from "./jobs.js";
import { fieldsOf, more } from "./layout.js";
import { Reader } from "./reader.js";
import { recordView } from "./record.js";
import { valueWidget } from "./values.js";

// A place to drop files on, around the browser's own chooser.
export function dropZone(schema, required, value, onfiles) {
  const input = h("input", { type: "file", multiple: schema.multiple ?? true });
  const widget = labelled(schema, required, input, value, { wide: true });
  const take = (files) => files.length && onfiles([...files]);
  const over = (isOver) => (event) => {
    event.preventDefault();
    zone.classList.toggle("over", isOver);
    if (event.type === "drop") take(event.dataTransfer.files);
  };
  const [zone, chosen] = [h("div", { class: "drop", ondragover: over(true), ondragleave: over(false), ondrop: over(false) }), h("span")];
  input.replaceWith(zone);
  fill(zone, input, chosen);
  input.addEventListener("change", () => {
    take(input.files);
    input.value = ""; // so that the same file, mended, can be chosen again
  });
  widget.showName = (name) => fill(chosen, name ? h("b", {}, name) : t("Drop a file here, or click to choose one"));
  widget.showName();
  return widget;
}

function plainView({ dataset, refusal }) {
  const { columns, rows } = refusal?.errors[0] ?? {};
  if (rows) return table(columns.map((name, i) => `${i + 1}. ${name}`), rows, t("The file's first rows"));
  return dataset && [cautionsView(dataset.cautions), more(t("What was understood"), facts(dataset.summary))];
}

export function forgetWith(record, fields) {
  record.element.addEventListener(OTHER_STATION, () => {
    for (const { control } of fields) control.value = "";
  });
}

// `onread(dataset)` follows each reading. `onfiles(files)` may return true to take the files away.
export function upload(schema, value, required, kind, { onread = null, onfiles = null } = {}) {
  const [optionsHolder, understood, state] = [h("div"), h("div", { class: "understood" }), h("p", { class: "help", role: "status" })];
  const earlier = h("select", { "aria-label": t("Earlier uploads") }, h("option", { value: "" }, t("Earlier uploads…")));
  const view = kind === "station-record" ? recordView(changeOptions) : plainView;
  const reader = new Reader(kind, () => options.read("", newReading()), show);
  let options, taking;
  let href = value?.href;

  const widget = dropZone(schema, required, (path, reading) => {
    reading.waits.push(() => taking, () => reader.settle());
    // A job must never run without a file that its user believes was taken.
    if (reader.refusal) reading.faults.push({ field: path, message: t("This file could not be read.") });
    return href && { href };
  }, (files) => (taking = take(files)));

  function useOptions(values) {
    options = fieldsOf(valueWidget, setup.reading_options[kind], values);
    fill(optionsHolder, options.element);
  }

  function changeOptions(change) {
    const values = { ...reader.options(), ...change };
    useOptions(values);
    reader.settle();
  }

  function leaveStation() {
    if (reader.hasSource && kind === "station-record") widget.element.dispatchEvent(new Event(OTHER_STATION, { bubbles: true }));
  }

  async function take(files) {
    const replaces = reader.hasSource;
    leaveStation();
    show(true);
    if (await onfiles?.(files)) return;
    if (replaces) useOptions({}); // a unit or a column of the last file is no guide to this one
    widget.showName(files.map(({ name }) => name).join(", "));
    reader.choose(files);
  }

  // The one option that a refusal asks for stands under it, unless the record's own view has buttons for that.
  function asked({ field = null, rows = null } = {}) {
    const own = setup.reading_options[kind].properties[field];
    if (!own || (view !== plainView && rows && /^unit$|_column$/.test(field))) return null;
    const one = fieldsOf(valueWidget, { properties: { [field]: own } }, { [field]: reader.options()[field] });
    one.element.addEventListener("change", () => changeOptions({ [field]: one.read("", newReading())[field] }));
    return one.element;
  }

  function show(isBusy) {
    understood.ariaBusy = String(isBusy);
    fill(state, isBusy && t("Reading…"));
    if (isBusy) return;
    const { dataset, refusal } = reader;
    href = dataset?.href;
    clear.hidden = !reader.hasSource;
    if (!refusal) widget.showName(dataset?.name);
    widget.slot.clear();
    if (refusal) widget.slot.show(refusal.errors.map((error) => described(error, [])).join(" ") || inWords(refusal.message));
    fill(understood, asked(refusal?.errors[0]), view({ dataset, refusal, options: reader.options() }));
    onread?.(dataset);
    changed(widget.element);
  }

  const clear = button(t("Clear"), () => {
    leaveStation();
    useOptions({});
    reader.choose(null);
    widget.control.focus();
  }, { class: "quiet", hidden: true });
  earlier.addEventListener("change", () => {
    leaveStation();
    reader.adopt(earlier.value, useOptions);
    earlier.value = "";
  });
  optionsHolder.addEventListener("change", () => reader.settle());
  earlier.hidden = true;
  whenSeen(widget.element, async () => {
    const { datasets } = await call(`datasets?kind=${kind}`).catch(() => ({ datasets: [] }));
    for (const dataset of datasets) offer(earlier, dataset.href, `${dataset.name} (${when(dataset.created)})`);
    earlier.hidden = !datasets.length;
  });

  useOptions({});
  if (href) reader.adopt(href, useOptions);
  widget.element.classList.add("upload");
  widget.element.append(
    h("div", { class: "under-drop" }, earlier, clear, state),
    understood,
    more(t("Reading options"), help(t("A change reads the file again.")), optionsHolder));
  return widget;
}
