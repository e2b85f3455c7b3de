// What a job's `report_document` holds: the service's sentences as records. Jobs of releases 0.1 and 0.2 have none.

/** @typedef {{id: string, text: string, values: Record<string, Value>}} Message */
/** @typedef {string | number | boolean | null | Message | Value[]} Value */
/** @typedef {{standing: "ours" | "restored" | "stated", statement: Message}} Assumption */

/**
 * The ids of a message and of all that it is made of.
 * @param {Value} value
 * @returns {string[]}
 */
export function idsIn(value) {
  if (Array.isArray(value)) return value.flatMap(idsIn);
  if (value === null || typeof value !== "object") return [];
  return [value.id, ...Object.values(value.values).flatMap(idsIn)];
}
