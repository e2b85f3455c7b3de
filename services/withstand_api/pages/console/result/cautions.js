// Cautions by level: what forbids a number or may change the decision is in view, and notes are folded away.

import { h, list, panel } from "../dom.js";
import { said } from "../text.js";
import { t } from "../words.js";

/** @typedef {"stop" | "check" | "note"} Level */
/** @typedef {{id: string, level: Level, text: string}} Caution a row of the output `cautions` */

/** @param {Caution[]} cautions @param {Level} level */
const textsAt = (cautions, level) => cautions.filter((caution) => caution.level === level).map((caution) => said(caution.text));

/** @param {string} kind @param {string} title @param {import("../dom.js").Content[]} texts */
function box(kind, title, texts) {
  if (!texts.length) return null;
  return h("div", { class: `cautions ${kind}` }, h("b", {}, title), list(texts));
}

/** @param {Caution[]} cautions */
export const stopBox = (cautions) => box("stop", t("Do not use this as it is"), textsAt(cautions, "stop"));

/** @param {Caution[]} cautions */
export const checkBox = (cautions) => box("check", t("Before you rely on this"), textsAt(cautions, "check"));

/** @param {Caution[]} cautions */
export function notesFold(cautions) {
  const notes = textsAt(cautions, "note");
  if (!notes.length) return null;
  return h("details", { class: "notes" }, h("summary", {}, t("Routine notes ({count})", { count: notes.length })), list(notes));
}

/** @param {Caution[]} cautions */
export const cautionsView = (cautions) => [stopBox(cautions), checkBox(cautions), notesFold(cautions)];

/**
 * An answer with its cautions beside it. On a phone they stand between the answer and what may be done with it.
 * @param {import("../dom.js").Content} answer
 * @param {Caution[]} cautions
 * @param {...import("../dom.js").Content} rest
 */
export const answerPanel = (answer, cautions, ...rest) =>
  panel(null, h("div", { class: "answer" }, h("div", {}, answer), h("div", { class: "beside" }, cautionsView(cautions)), h("div", {}, rest)));
