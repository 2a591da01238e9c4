// Whether a run still improves.

/** By run, the improvements that this page has seen since the last checkpoint. A slow objective may have none for hours. */
const sightings = new Map();

/** A run's curve up to its latest report, as rows for curves.js. */
function trendOf(run) {
  if (run.bestValue == null || run.history == null) return [];
  const stored = run.history, storedEnd = stored.at(-1)?.[0] ?? 0;
  // A recovery takes a run back to its checkpoint.
  const seen = (sightings.get(run.name) ?? []).filter(([evaluations]) => evaluations > storedEnd && evaluations <= run.evaluations).slice(-500);
  if (run.evaluations > storedEnd && run.bestValue !== (seen.at(-1) ?? stored.at(-1))?.[1]) seen.push([run.evaluations, run.bestValue]);
  sightings.set(run.name, seen);
  const points = [...withLevels(stored), ...seen];
  if (run.evaluations > points.at(-1)?.[0]) points.push([run.evaluations, points.at(-1)[1]]);
  return points.map(([evaluations, value]) => [evaluations, value, value, value]);
}

/** A history has the last improvement before each count with two significant digits. So up to the last such count before a point, nothing changed. */
function withLevels(history) {
  return history.flatMap((point, i) => {
    const unit = 10 ** Math.max(0, String(point[0] - 1).length - 2), mark = Math.floor((point[0] - 1) / unit) * unit;
    return i > 0 && mark > history[i - 1][0] ? [[mark, history[i - 1][1]], point] : [point];
  });
}

/** When the best value was found, and what about the last tenth of the run has brought. Null before there is a value. */
function momentumOf(run) {
  const rows = trendOf(run);
  if (rows.length === 0) return null;
  const [now, , best] = rows.at(-1), found = rows.find(row => row[2] === best)[0], isStalled = found <= 0.9 * now;
  const [then, , before] = rowsFrom(rows, 0.9 * now)[0], last = evaluations => `in the last ${Math.max(1, Math.floor(100 * (1 - evaluations / now) + 1e-6))}%`;
  // The first sighting after a checkpoint tells only that the value came at some time since.
  const isVague = sightings.get(run.name).length === 1, since = now - (isVague ? run.history.at(-1)?.[0] ?? 0 : found);
  const time = duration(Math.max(1, since * run.seconds / now));
  return {
    found,
    age: isVague ? `within ${time}` : `${time} ago`,
    isStalled,
    lately: isStalled ? `no gain ${last(found)}` : before === best ? "" : `${gainOf(before, best)} ${last(then)}`,
  };
}

function gainOf(before, after) {
  const ratio = Math.abs(after) > Math.abs(before) ? after / before : before / after;
  if (ratio >= 2 && Number.isFinite(ratio)) return `${rounded(ratio, 2)} times better`;
  const gain = Math.abs(before - after), share = gain / Math.abs(before);
  return share >= 0.001 && share < 1 ? `${percent(share)} better` : `better by ${rounded(gain, 2)}`;
}
