// A station's file as it was read: its first rows, whose columns and unit are picked by clicking, and its plot.

import { call } from "../api.js";
import { button, fault, fill, h, help, svg } from "../dom.js";
import { cautionsView } from "../result/cautions.js";
import { facts, pairs, scrolling } from "../tables.js";
import { choice, count, percent, said, speed } from "../text.js";
import { t } from "../words.js";
import { more } from "./layout.js";

const ROLES = { speed: t("Speed"), direction: t("Direction"), gust: t("Gust"), time: t("Date or time") };
const UNITS = ["m/s", "kn", "km/h", "mph", "0.1 m/s"];
const RESOLUTIONS = { hourly: t("hourly"), daily: t("daily"), monthly: t("monthly"), annual: t("annual") };

const toggle = (words, isOn, key, onclick) => button(words, onclick, { class: "chip", "aria-pressed": String(isOn), "data-key": key });

const chips = (title, buttons) => h("div", { class: "chips", role: "group", "aria-label": title }, h("span", {}, title), buttons);

// Gives a function that draws the present state. `changeOptions` has the file read again.
export function recordView(changeOptions) {
  let role = "speed";
  let last; // a refusal that names no rows still leaves those of the same file to pick from

  function picker({ columns, rows }, summary, options) {
    const holder = h("div");
    const nameOf = (i) => (columns[i] && !columns[i].includes(",") && columns.filter((name) => name === columns[i]).length === 1 ? columns[i] : String(i + 1));
    const holds = (each, i) => {
      const [given, found] = [options[`${each}_column`], summary?.columns[each]];
      return (given ?? found ?? "").split(/\s*,\s*/).some((name) => name === nameOf(i) || name === `column ${i + 1}`) || (!given && found === columns[i]);
    };
    const pick = (i) => {
      const isOn = holds(role, i);
      // A time may take several columns, in the order clicked. A second click takes a direction or a gust away.
      const times = (options.time_column?.split(/\s*,\s*/) ?? []).filter((name) => name !== nameOf(i));
      const named = role === "time" ? [...times, ...(isOn && options.time_column ? [] : [nameOf(i)])].join(",") : nameOf(i);
      changeOptions({ [`${role}_column`]: isOn && (role === "direction" || role === "gust") ? "none" : named || undefined });
    };
    const switchTo = (next) => {
      role = next;
      draw();
    };
    const draw = () => {
      const roles = columns.map((_, i) => Object.keys(ROLES).filter((each) => holds(each, i)));
      const head = columns.map((name, i) =>
        h("th", { scope: "col", class: roles[i][0] },
          h("span", { class: "role" }, roles[i].map((each) => ROLES[each]).join(", ")),
          toggle(name || String(i + 1), roles[i].includes(role), `column-${i}`, () => pick(i))));
      const body = rows.map((row) => h("tr", {}, columns.map((_, i) => h("td", { class: roles[i][0] }, row[i]))));
      const frame = scrolling(t("The file's first rows"), h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)), "columns");
      fill(holder,
        chips(t("Unit of the speeds:"), UNITS.map((unit) => toggle(choice(unit), unit === (options.unit ?? summary?.unit), `unit-${unit}`, () => changeOptions({ unit })))),
        chips(t("Click the column that holds:"), Object.entries(ROLES).map(([each, words]) => toggle(words, each === role, `role-${each}`, () => switchTo(each)))),
        frame);
      requestAnimationFrame(() => {
        const marked = head.find((cell) => cell.className === role);
        frame.scrollLeft = (marked?.offsetLeft ?? 0) - frame.clientWidth / 2;
      });
      return holder;
    };
    return draw();
  }

  return ({ dataset, refusal, options }) => {
    if (!Object.keys(options).length) last = undefined;
    if (!dataset) {
      last = refusal?.errors.find(({ rows }) => rows) ?? last;
      return refusal && last && picker(last, null, options);
    }
    const [top, plot] = [h("div", {}, last && picker(last, dataset.summary, options)), h("div", { class: "plot" })];
    call(`datasets/${dataset.id}/preview`).then((preview) => {
      last = preview;
      fill(top, picker(preview, dataset.summary, options));
      fill(plot, help(t("The highest speeds, in m/s. Rings mark suspect spikes.")), recordPlot(preview.highest, dataset.summary));
    }, (error) => fill(plot, fault(said(error.message))));
    return [top, h("div", { class: "record" }, plot, h("div", {}, understood(dataset.summary))), cautionsView(dataset.cautions), more(t("All that was understood"), facts(dataset.summary))];
  };
}

function understood(summary) {
  const leftOut = Object.values(summary.dropped).reduce((sum, rows) => sum + rows, 0);
  return pairs([
    [t("Station"), summary.station],
    [t("Observations"), `${count(summary.observations)} (${RESOLUTIONS[summary.resolution]})`],
    [t("Time span"), t("{low} to {high}", { low: summary.first_time, high: summary.last_time })],
    [t("Coverage"), percent(summary.coverage)],
    [t("Unit"), [`${choice(summary.unit)} (`, said(`from ${summary.unit_from}`), ")"]],
    [t("Highest"), `${speed(summary.max_speed_m_s)} (${summary.max_speed_time})`],
    [t("Rows left out"), count(leftOut)],
  ]);
}

// Positions are percentages, so that the plot takes any width and its text keeps its size.
function recordPlot(highest, summary) {
  const moment = (time) => Date.parse(time.length > 10 ? `${time}Z` : time);
  const [start, end] = [moment(highest[0].time), moment(highest.at(-1).time)];
  const step = [1, 2, 5, 10, 20, 50, 100, 500].find((each) => summary.max_speed_m_s / each <= 5) ?? summary.max_speed_m_s;
  const top = Math.max(Math.ceil(summary.max_speed_m_s / step), 1) * step;
  const x = (time) => `${9 + (89 * (time - start)) / (end - start || 1)}%`;
  const y = (value) => `${88 - (82 * value) / top}%`;
  const levels = Array.from({ length: Math.round(top / step) + 1 }, (_, i) => i * step);
  const dated = (time) => new Date(time).toISOString().slice(0, end - start > 4 * 365 * 864e5 ? 4 : 10);
  return svg("svg", { role: "img", "aria-label": t("The record's speeds over time"), width: "100%", height: 200 },
    levels.map((level) => [
      svg("line", { class: "rule", x1: "8%", x2: "100%", y1: y(level), y2: y(level) }),
      svg("text", { x: "6.5%", y: y(level), dy: 4, "text-anchor": "end" }, String(level)),
    ]),
    highest.map(({ time, speed_m_s }) =>
      svg("line", { class: highest.length < 150 ? "stem thick" : "stem", x1: x(moment(time)), x2: x(moment(time)), y1: y(0), y2: y(speed_m_s) })),
    summary.suspect_spikes.map(({ time, speed_m_s }) => svg("circle", { cx: x(moment(time)), cy: y(speed_m_s), r: 5 })),
    [[start, "start"], [(start + end) / 2, "middle"], [end, "end"]].map(([time, anchor]) => svg("text", { x: x(time), y: "98%", "text-anchor": anchor }, dated(time))));
}
