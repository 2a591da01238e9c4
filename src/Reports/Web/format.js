// Numbers and times for people. Nothing depends on the browser's locale.

const ABSENT = "–";

const count = value => Math.round(value).toLocaleString("en-US");

const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

/** As the competitions' tables have it: 1.45e-14. */
function scientific(value, digits = 3) {
  return value == null
    ? ABSENT
    : value.toExponential(digits - 1).replace(/e([+-])(\d)$/, (_, sign, digit) => `e${sign}0${digit}`);
}

function rounded(value, digits = 6) {
  if (value == null) return ABSENT;
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 1e-3 && size < 10 ** Math.max(digits, 4));
  return isPlain ? String(Number(value.toPrecision(digits))) : scientific(value, digits).replace(/\.?0+e/, "e");
}

/** Reads back as the same bits. */
const exact = value => (Math.abs(value) < 1e-3 && value !== 0 ? value.toExponential() : String(value));

function percent(share) {
  if (share > 0 && share < 0.001) return "<0.1%";
  return `${share > 0.999 && share < 1 ? 99.9 : Number((100 * share).toFixed(1))}%`;
}

/** The two units in which a duration of a minute or more is told, each with its seconds. */
function unitsFor(seconds) {
  if (seconds < 3600) return [60, "min", 1, "s"];
  return seconds < 86400 ? [3600, "h", 60, "min"] : [86400, "d", 3600, "h"];
}

function duration(seconds) {
  if (seconds < 0.9995) return `${Math.round(1000 * seconds)} ms`;
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const whole = Math.round(seconds);
  const [large, largeName, small, smallName] = unitsFor(whole);
  const rest = Math.floor((whole % large) / small);
  const main = `${count(Math.floor(whole / large))} ${largeName}`;
  return rest > 0 ? `${main} ${rest} ${smallName}` : main;
}

const rate = perSecond => (perSecond >= 100 ? count(perSecond) : rounded(perSecond, 3));

/** In the reader's time zone. */
const moment = time => d3.timeFormat("%Y-%m-%d %H:%M:%S")(new Date(time));

/** A character that turns the direction of writing could make a name or an error read as another. */
const printable = text => text.replace(/\p{Bidi_Control}/gu, " ");

function shortened(text, longest) {
  const characters = [...printable(text)];
  return characters.length > longest ? `${characters.slice(0, longest - 1).join("")}…` : characters.join("");
}

const variableName = (problem, index) => problem.names?.[index] ?? `x[${index}]`;

function statusCounts(counts) {
  const order = ["running", "waiting", "pending", "finished", "failed", "interrupted", "cancelled"];
  return order
    .filter(status => counts[status])
    .map(status => `${count(counts[status])} ${status}`)
    .join(", ");
}
