// The answers of design-wind and station-extremes.

import { button, h, help } from "../dom.js";
import { openWith } from "../drafts.js";
import { L, legend, mapView, pin, point, popup } from "../map/map.js";
import { pairs } from "../tables.js";
import { CODES, said, speed } from "../text.js";
import { setup, t } from "../words.js";
import { publishButton } from "./publish.js";
import { bigSpeed, mainRow } from "./speed.js";
import { answerPanel } from "./cautions.js";

/** @type {[fromDeficitHpa: number, colour: string][]} */
const STRENGTHS = [[0, "#4a90c2"], [40, "#e08a00"], [60, "#b3261e"]];
const FRAMED_DEG = 5;

const toBuilding = (job) => h("a", { class: "button primary", href: `#/building/${job.jobID}` }, t("Take this wind to a building"));

const withRecord = ({ name, latitude, longitude }, code) =>
  button(t("Add ordinary storms"), () => openWith("#/wind", { inputs: { site: { name, latitude, longitude }, code, synoptic: {} } }), { class: "primary" });

function leadingSpeed(row, code, { basicInterval, value, interval, quantity }) {
  const years = row.return_period.toLocaleString("en");
  if (!code) return bigSpeed(t("{years}-year speed", { years }), value, interval, quantity);
  return bigSpeed(t("{years}-year basic speed", { years }), row.basic_speed_m_s, basicInterval, t(setup.codes[code].quantity));
}

// The chosen code's value, or with no code chosen, any code's nearby under its own name.
function codesValue(check = [], code, years) {
  // Rows of releases 0.1 and 0.2 do not say whose they are. Their table stands under the answer.
  if (code && check.some((row) => row.code === undefined)) return null;
  const own = code ? check.filter((row) => row.code === code) : [];
  const gap = (row) => Math.abs(Math.log(row.return_period / years));
  const [row] = (own.length ? own : check).toSorted((a, b) => gap(a) - gap(b));
  const lacking = !own.length && (code || !row) && help(code ? t("No value of {code} is built in for this place. Look it up in the code.", { code: CODES[code] }) : t("No code's value is built in for this place."));
  // Another code's speed has its own averaging and return period, so it is not set beside the chosen code's.
  if (!row || (code && !own.length)) return h("div", { class: "speed code" }, h("p", { class: "title" }, t("The code's own value")), lacking);
  return h("div", { class: "speed code" },
    h("p", { class: "title" }, own.length ? t("The code's own value") : t("A code's value nearby")),
    h("p", { class: "number" }, h("b", {}, row.code_m_s.toFixed(1)), " m/s"),
    h("p", { class: "interval" }, t("Ours, like for like: {speed}", { speed: speed(row.simulated_m_s) })),
    help(`${row.source}, ${row.site}: `, t("{return_period} years, {averaging_s} s at {height_m} m", row)));
}

function tracksMap(signal, site, tracks) {
  const view = mapView(signal, t("Map of the site and its storms"));
  const strength = (deficit) => STRENGTHS.findLast(([from]) => deficit >= from) ?? STRENGTHS[0];
  const features = tracks?.features ?? [];
  for (const { geometry, properties: storm } of features.toReversed()) {
    const line = L.polyline(geometry.coordinates.map(([east, north]) => [north, east]), { color: strength(storm.pressure_deficit_hpa)[1], weight: 1.8, opacity: 0.75 });
    const about = () => [
      h("b", {}, `${storm.name ?? ""} ${storm.year}`),
      pairs([[t("Closest approach"), `${storm.closest_km.toFixed(0)} km`], [t("Pressure deficit"), `${storm.pressure_deficit_hpa.toFixed(0)} hPa`]]),
    ];
    popup(line, about).on({ popupopen: () => line.setStyle({ weight: 5 }), popupclose: () => line.setStyle({ weight: 1.8 }) }).addTo(view.map);
  }
  const [north, east] = point(site);
  pin([north, east], site.name).addTo(view.map);
  view.fit([[north - FRAMED_DEG, east - FRAMED_DEG], [north + FRAMED_DEG, east + FRAMED_DEG]]);
  const bands = STRENGTHS.map(([from, colour], i) => [colour, STRENGTHS[i + 1] ? `${from}–${STRENGTHS[i + 1][0]}` : `${from}+`, "line"]);
  return h("figure", {}, view.element, features.length > 0 && h("figcaption", {},
    legend(`${t("Pressure deficit")} (hPa)`, bands),
    t("The {count} most severe storms on record here. Click one for its name.", { count: features.length }), " ", said(tracks.source)));
}

export async function designWindAnswer({ signal, job, headline, cautions, buttons, output, takeFigure }) {
  const [rows, site, check, tracks, { inputs: { code } }] = await Promise.all(["design_speeds", "site", "code_check", "storm_tracks", "provenance"].map((name) => output(name)));
  const row = mainRow(rows, code);
  // Speeds that are no design speeds are not shown large, and can be neither published nor built on from here.
  const governs = row.is_design_speed !== false;
  const quantity = t("10-minute mean at {height_m} m, from any direction", site);
  const speeds = { basicInterval: row.basic_total_interval_m_s, value: row.all_direction_m_s, interval: row.total_interval_m_s ?? row.interval_m_s, quantity };
  const codes = codesValue(check, code, row.return_period);
  headline.classList.add("minor");
  return [
    governs
      ? answerPanel(h("div", { class: "speeds" }, leadingSpeed(row, code, speeds), codes), cautions, headline, buttons(toBuilding(job), publishButton(job, site)))
      : answerPanel([h("p", { class: "verdict" }, t("No design speed")), headline, codes], cautions, buttons(withRecord(site, code))),
    h("div", { class: "halves" }, takeFigure("rose"), site.latitude != null && tracksMap(signal, site, tracks)),
  ];
}

export async function stationAnswer({ job, headline, cautions, buttons, output }) {
  const [rows, site, { inputs: { code } }] = await Promise.all(["return_levels", "site", "provenance"].map((name) => output(name)));
  const row = mainRow(rows, code);
  const speeds = { basicInterval: row.basic_interval_m_s, value: row.speed_m_s, interval: row.interval_m_s, quantity: t("As the station measured it") };
  headline.classList.add("minor");
  return answerPanel(leadingSpeed(row, code, speeds), cautions, headline, buttons(toBuilding(job), publishButton(job, site ?? {})));
}
