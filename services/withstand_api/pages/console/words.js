// The reader's language, and what the service tells the console once. Catalogues are in withstand_api/locales.

const KEY = "withstand-language";

function preferred() {
  const { language, script } = new Intl.Locale(navigator.language).maximize();
  return localStorage.getItem(KEY) ?? (language === "zh" ? `zh-${script}` : language);
}

/**
 * What withstand_api/console.py sends.
 * @type {{
 *   version: string, language: string, languages: Record<string, string>, messages: Record<string, string>,
 *   analyses: Record<string, {title: string, description: string, wind_from: string[]}>,
 *   reading_options: Record<string, any>,
 *   labels: Record<string, {quantity: string, unit: string | null}>, units: Record<string, string>,
 *   codes: Record<string, {quantity: string, return_period: number}>,
 *   map_credit: string, tiles: {url: string, attribution: string} | null,
 * }}
 */
export const setup = await (await fetch(`assets/setup.json?lang=${encodeURIComponent(preferred())}`)).json();
export const { language } = setup;
document.documentElement.lang = language;

/** @param {string} words */
const known = (words) => Object.hasOwn(setup.messages, words);

/** In the reader's language, with its {names} filled in. @param {string} english @param {Record<string, any>} values */
export function t(english, values = {}) {
  const words = known(english) ? setup.messages[english] : english;
  return words.replace(/\{(\w+)\}/g, (mark, name) => values[name] ?? mark);
}

/**
 * A heading that the service made, such as `Speed (m/s)` or `To inspect: North`, as its reports translate it.
 * @param {string} words
 * @returns {string}
 */
export function titled(words) {
  if (known(words)) return t(words);
  const [, quantity, unit] = words.match(/^(.+) \(([^()]+)\)$/) ?? [];
  if (quantity) return `${titled(quantity)} (${t(unit)})`;
  const [, head, name] = words.match(/^([^:]+): (.+)$/s) ?? [];
  if (head && known(head)) return `${t(head)}: ${name}`;
  const [number] = words.match(/\d[\d,.]*/) ?? [];
  return number && known(words.replace(number, "{number}")) ? t(words.replace(number, "{number}"), { number }) : words;
}

/** @param {string} tag */
export function chooseLanguage(tag) {
  localStorage.setItem(KEY, tag);
  location.reload();
}
