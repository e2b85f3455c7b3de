// The answer of wind-map.

import { h } from "../dom.js";
import { mapView } from "../map/map.js";
import { cells, speedScale, stationDots } from "../map/speeds.js";
import { t } from "../words.js";
import { publishButton } from "./publish.js";
import { answerPanel } from "./cautions.js";

export async function surfaceAnswer({ signal, job, headline, cautions, buttons, output, takeFigure }) {
  const [grid, surface, { inputs }] = await Promise.all(["grid", "surface", "provenance"].map((name) => output(name)));
  const stations = inputs.stations ? await output("points") : [];
  const [view, scale] = [mapView(signal, t("Map of the speeds")), speedScale([...grid, ...stations])];
  const { layer, corners } = cells(grid, surface.step_deg, scale.colour);
  layer.addTo(view.map);
  stationDots(stations, grid[0].longitude, scale.colour).addTo(view.map);
  view.fit([corners.getSouthWest(), corners.getNorthEast()]);
  const key = scale.legend(`${t("{years}-year speed", { years: surface.return_period })} (m/s)`);
  return [
    answerPanel(headline, cautions, buttons(publishButton(job))),
    h("div", { class: "halves" }, h("figure", {}, view.element, h("figcaption", {}, key)), takeFigure("map")),
  ];
}
