// The early estimate from a finished scenario library.

import { call, once } from "./api.js";
import { asking } from "./asking.js";
import { facts, h, rowsTable, warnings } from "./dom.js";

const SHOWN_BRIDGES = 25;
const REPORTED = ["magnitude", "latitude", "longitude", "depth_km"];

export async function estimateForm(job) {
  const { parameters } = (await once("openapi.json")).paths["/libraries/{jobID}/estimate"].get;
  const asked = parameters.filter(({ name }) => [...REPORTED, "scale"].includes(name));
  const estimate = async (given) => {
    const found = await call(`libraries/${job}/estimate?${new URLSearchParams({ ...given, limit: SHOWN_BRIDGES })}`);
    const rows = found.damage.map(({ id, name, office, pga_g, likeliest_state, interruption_probability }) => ({ id, name, office, pga_g, likeliest_state, interruption_probability }));
    return [
      h("p", { class: "headline" }, `Expect ${found.totals.expected_interrupted.toFixed(1)} of ${found.totals.assessed} bridges to be interrupted.`),
      warnings(found.warnings),
      facts({ nearest_scenario_km: found.nearest.distance_km }),
      h("h3", {}, "Inspect first"),
      rowsTable(rows, "Inspect first"),
    ];
  };
  const schema = { properties: Object.fromEntries(asked.map(({ name, schema: inner }) => [name, inner])), required: REPORTED };
  return h("section", { class: "panel" }, h("h2", {}, "An earthquake was just reported"), asking(schema, "Estimate", estimate));
}
