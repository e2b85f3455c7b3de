// Wind speeds on a map, in colour: a grid's cells and single stations.

import { h } from "../dom.js";
import { pairs } from "../tables.js";
import { speed } from "../text.js";
import { t } from "../words.js";
import { L, legend, point, popup } from "./map.js";

const COLOURS = ["#ffe9a3", "#fec968", "#fd9a43", "#f4602d", "#cf2222", "#8a0c2e"];
const NO_DESIGN_SPEED = "#aeb6bf";

export function speedScale(rows) {
  const speeds = rows.filter((row) => row.is_design_speed !== false).map((row) => row.speed_m_s);
  const [low, high] = speeds.reduce(([least, most], each) => [Math.min(least, each), Math.max(most, each)], [Infinity, -Infinity]);
  const step = [0.5, 1, 2, 3, 4, 5, 10, 20].find((each) => Math.floor(high / each) - Math.floor(low / each) < COLOURS.length) ?? 50;
  const band = (value) => Math.floor(value / step) - Math.floor(low / step);
  const from = (i) => (Math.floor(low / step) + i) * step;
  const entries = speeds.length ? COLOURS.slice(0, band(high) + 1).map((colour, i) => [colour, `${from(i)}–${from(i + 1)}`, "square"]) : [];
  if (speeds.length < rows.length) entries.push([NO_DESIGN_SPEED, t("No design speed"), "square"]);
  return { colour: (row) => (row.is_design_speed === false ? NO_DESIGN_SPEED : COLOURS[band(row.speed_m_s)]), legend: (title) => legend(title, entries) };
}

// Drawn tile by tile, since a grid may have 100,000 nodes.
export function cells(rows, step, colour) {
  const nodes = rows.map((row) => [...point(row, rows[0].longitude), colour(row)]);
  const createTile = ({ x, y, z }) => {
    const tile = h("canvas", { width: 256, height: 256 });
    const [pen, world] = [tile.getContext("2d"), 256 * 2 ** z];
    const pixel = (north, east) => L.CRS.EPSG3857.latLngToPoint(L.latLng(north, east), z).round().subtract([256 * x, 256 * y]);
    for (const [north, east, fill] of nodes) {
      const [from, to] = [pixel(north + step / 2, east - step / 2), pixel(north - step / 2, east + step / 2)];
      if (to.y < 0 || from.y > 256) continue;
      pen.fillStyle = fill;
      for (const turn of [-world, 0, world]) pen.fillRect(from.x + turn, from.y, to.x - from.x, to.y - from.y);
    }
    return tile;
  };
  const layer = Object.assign(L.gridLayer({ opacity: 0.8, zIndex: 5, className: "cells" }), { createTile });
  return { layer, corners: L.latLngBounds(nodes.map(([north, east]) => [north, east])) };
}

export const stationDots = (rows, east, colour = (_row) => "#0b5a8f") =>
  L.featureGroup(rows.map((row) =>
    popup(L.circleMarker(point(row, east), { radius: 6, color: "#16232f", weight: 1, fillColor: colour(row), fillOpacity: 1 }), () =>
      [h("b", {}, row.name ?? row.id), pairs([[t("Speed"), row.speed_m_s && speed(row.speed_m_s)]])])));
