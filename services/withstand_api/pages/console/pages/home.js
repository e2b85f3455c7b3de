// The first page: three questions, and every analysis.

import { h, heading, help, svg } from "../dom.js";
import { analysisName } from "../job-names.js";
import { said } from "../text.js";
import { setup, t } from "../words.js";

// Each with the strokes of its picture.
export const DOORS = {
  wind: [t("What wind must I design for here?"), t("Click a map or type a place, choose a code, and run."), "M4 17h24a6 6 0 1 0-6-7M4 25h34a6 6 0 1 1-6 7M4 33h15a5 5 0 1 1-5 6"],
  station: [t("What does my station's record say?"), t("Drop a file of wind speeds. A table of stations makes a map."), "M5 6v36h38M11 32l6-9 5 6 6-19 5 21 4-7 5 4"],
  quake: [t("An earthquake has happened"), t("Get the bridges to inspect first, on a map and for each office."), "M3 22h42M9 22v12M39 22v12M9 22q15-24 30 0M24 10v12M3 41h11l4-7 5 12 5-15 4 10h13"],
};

/** An analysis that is not named here comes under the first heading. @type {[heading: string, ids: RegExp][]} */
const TOPICS = [
  [t("Wind hazard"), /./],
  [t("Wind on structures"), /pressure|response|balance|loads/],
  [t("Bridges in earthquakes"), /^bridge/],
];

// Any other analysis is told by its own description.
const GISTS = {
  "design-wind": t("Speeds by direction, from simulated typhoons and ordinary storms."),
  "typhoon-hindcast": t("What past typhoons blew at a site, beside what was measured."),
  "station-extremes": t("Return levels from a station's record or its annual maxima."),
  "wind-map": t("A map of speeds, from many stations or from simulated typhoons."),
  "wind-pressure": t("Velocity pressure by height."),
  "code-loads": t("A building's wind loads by a code, step by step."),
  "along-wind-response": t("A tall building's sway, acceleration and floor loads."),
  "force-balance": t("Loads and accelerations from a wind-tunnel test."),
  "bridge-fragility": t("Each bridge's chance of damage, and the best retrofits."),
  "bridge-scenario": t("Damage, closures and cost from one earthquake."),
  "bridge-library": t("Many earthquakes run beforehand, and the annual risk."),
  "bridge-estimate": t("Which bridges to inspect first, from a library."),
};

export async function homePage() {
  const door = ([name, [question, answer, strokes]]) =>
    h("li", {}, h("a", { class: `door ${name}`, href: `#/${name}` },
      svg("svg", { viewBox: "0 0 48 48", "aria-hidden": "true" }, svg("path", { d: strokes })), h("h2", {}, question), h("p", {}, answer)));
  const entry = ([id, { description }]) => h("li", {}, h("a", { href: `#/new/${id}` }, analysisName(id)), help(GISTS[id] ?? said(description)));
  const within = (topic) => Object.entries(setup.analyses).filter(([id]) => TOPICS.findLast(([, pattern]) => pattern.test(id)) === topic);
  return [
    h("div", { class: "hero" }, heading(t("What must it withstand?"), t("Design winds and earthquake damage, each with its uncertainty and a report to file."))),
    h("ul", { class: "doors" }, Object.entries(DOORS).map(door)),
    h("h2", {}, t("Every analysis, with every setting")),
    h("div", { class: "topics" }, TOPICS.map((topic) => h("section", { class: "panel" }, h("h3", {}, topic[0]), h("ul", {}, within(topic).map(entry))))),
  ];
}
