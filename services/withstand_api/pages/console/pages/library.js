// Prepares a library of scenarios from an agency's list of bridges.

import { call } from "../api.js";
import { fill, h, heading, panel } from "../dom.js";
import { gathered, grid } from "../form/layout.js";
import { door } from "../form/question.js";
import { upload } from "../form/upload.js";
import { L, mapView, point } from "../map/map.js";
import { count, inWords, stem } from "../text.js";
import { t } from "../words.js";

const MARGIN_DEG = 0.4;
const MOST_EPICENTRES = 1500;
const REGIONS = {
  "active-crust": t("Active crust, as in California"),
  "stable-continent": t("Stable continent"),
  "subduction-interface": t("Subduction interface"),
  "subduction-slab": t("Within a subducting slab"),
};

const reachesTaiwan = ([west, south, east, north]) => west < 122.1 && east > 118.1 && south < 26.4 && north > 21.8;

// Epicentres over the bridges and a margin round them, as finely as a library of minutes allows.
function gridOver(points) {
  const box = L.latLngBounds(points);
  const [width, height] = [box.getEast() - box.getWest() + 2 * MARGIN_DEG, box.getNorth() - box.getSouth() + 2 * MARGIN_DEG];
  const step = [0.1, 0.2, 0.25, 0.5, 1].find((each) => (width / each) * (height / each) <= MOST_EPICENTRES) ?? 2;
  const edge = (degrees, side) => Number((side * Math.ceil((side * degrees + MARGIN_DEG) / step) * step).toFixed(4));
  const turn = edge(box.getWest(), -1) < -180 ? 360 : 0;
  return { bbox: [edge(box.getWest(), -1) + turn, edge(box.getSouth(), -1), edge(box.getEast(), 1) + turn, edge(box.getNorth(), 1)], step_deg: step };
}

export async function libraryPage({ signal, draft }) {
  const { saved, widgets, field, form } = await door("bridge-library", draft);
  const [view, understood] = [mapView(signal, t("Map of the bridges")), h("div")];
  const drawn = L.featureGroup().addTo(view.map);
  let covering, latest, pending;

  async function show(dataset) {
    [covering, latest] = [undefined, dataset];
    drawn.clearLayers();
    fill(understood);
    const { positions } = dataset ? await call(`datasets/${dataset.id}/preview`) : { positions: [] };
    if (!positions.length || dataset !== latest) return;
    const points = positions.map((each) => point(each, positions[0].longitude));
    covering = gridOver(points);
    const { bbox: [west, south, east, north], step_deg: step } = covering;
    for (const at of points) L.circleMarker(at, { radius: 3, stroke: false, fillColor: "#0b5a8f", fillOpacity: 0.8, interactive: false }).addTo(drawn);
    L.rectangle([[south, west], [north, east]], { color: "#b3261e", weight: 1.5, fill: false, dashArray: "5 5", interactive: false }).addTo(drawn);
    view.fit([[south, west], [north, east]]);
    const words = t("{count} bridges. Earthquakes are tried every {step}° within the dashed box.", { count: count(dataset.summary.bridges), step });
    fill(understood, h("p", {}, words), view.element);
  }

  const schema = { title: t("List of bridges"), description: t("CSV, Excel, GeoJSON or a shapefile, with each bridge's position.") };
  const onread = (dataset) => (pending = show(dataset).catch((error) => bridges.slot.show(inWords(error.message))));
  const bridges = upload(schema, saved.bridges, true, "bridge-inventory", { onread });
  widgets.bridges = bridges;
  const motion = field("attenuation", t("Ground motion"), t("How shaking fades with distance in your region."), { enum: Object.keys(REGIONS), names: REGIONS, unset: t("As in Taiwan") });
  const magnitudes = field("magnitudes", t("Magnitudes"));
  const depths = field("depths_km", t("Depths"));
  return [
    heading(t("Prepare a library"), t("A library runs many earthquakes beforehand, so that a real one is answered in seconds.")),
    form({
      verb: t("Prepare"),
      read(path, reading) {
        const inputs = gathered(widgets)(path, reading);
        reading.waits.push(() => pending);
        if (!covering) reading.faults.push({ field: "bridges", message: t("A list of bridges with their positions is needed.") });
        else if (!inputs.attenuation && !reachesTaiwan(covering.bbox)) {
          reading.faults.push({ field: "attenuation", message: t("These bridges are not in Taiwan. Choose their region's ground motion.") });
        }
        return { ...inputs, grid: covering };
      },
      name: () => stem(latest.name),
      layout: (bar, title) => [panel(null, bridges.element, understood), panel(null, grid(title, motion, magnitudes, depths)), h("div", { class: "sticky" }, bar)],
    }),
  ];
}
