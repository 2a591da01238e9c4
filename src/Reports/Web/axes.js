// Axes for objective values and for evaluations.

const minus = text => text.replace(/^-/, "−");

const power = exponent => `10${RAISED}${minus(String(exponent))}`;

/**
 * Values may be zero, negative, 1e-320 or 1e308, so they are placed here and Plot sees only small plain numbers.
 * Returns place(value), the scale's options for Plot, and the margin that its labels need.
 */
function valueAxis(values, isLog, tickCount) {
  const { place, domain, labels } = suitableAxis(values, isLog, tickCount);
  return {
    place,
    scale: { domain, ticks: [...labels.keys()], tickFormat: tick => labels.get(tick), grid: true },
    margin: 14 + 6.5 * (d3.max(labels.values(), label => label.length - (label.includes(RAISED) ? 1.5 : 0)) ?? 0),
  };
}

function suitableAxis(values, isLog, tickCount) {
  const [least, greatest] = d3.extent(values);
  const decades = decadesBetween(least, greatest);
  if (!isLog || decades < 0.7) return linearAxis(least, greatest, tickCount);
  return decades < 2 ? shortLogAxis(least, greatest) : logAxis(values, least, greatest, tickCount);
}

function decadesBetween(least, greatest) {
  if (least === greatest) return 0;
  return Math.sign(least) === Math.sign(greatest) ? Math.abs(Math.log10(greatest / least)) : Infinity;
}

/** Each sign has its decades, and zero lies between them, one tick from the smallest. */
function logAxis(values, least, greatest, tickCount) {
  const decade = value => Math.log10(Math.abs(value));
  const smallest = Math.floor(d3.min(values, value => (value === 0 ? undefined : decade(value))));
  const decades = d3.sum([Math.min(least, 0), Math.max(greatest, 0)], end =>
    end === 0 ? 0 : Math.ceil(decade(end)) - smallest,
  );
  const step = Math.max(1, d3.tickStep(0, Math.max(decades, 1), tickCount));
  const base = (Math.floor(smallest / step) - 1) * step;
  const place = value => (value === 0 ? 0 : Math.sign(value) * (decade(value) - base));
  const domain = [Math.floor(place(least)), Math.ceil(place(greatest))];
  const ticks = d3.range(Math.ceil(domain[0] / step) * step, domain[1] + 0.5, step);
  function labelOf(tick) {
    if (tick === 0) return "0";
    const sign = tick < 0 ? "−" : "";
    return sign + power(Math.abs(tick) + base);
  }
  return { place, domain, labels: new Map(ticks.map(tick => [tick, labelOf(tick)])) };
}

/** For one sign and less than two decades, with ticks at 1, 2 and 5. */
function shortLogAxis(least, greatest) {
  const sign = Math.sign(least);
  const place = value => sign * Math.log10(sign * value);
  const domain = [place(least), place(greatest)];
  const first = Math.floor(Math.min(...domain.map(end => sign * end)));
  const ticks = d3.cross(d3.range(first, first + 3), [1, 2, 5], (exponent, digit) => [
    sign * (exponent + Math.log10(digit)),
    tickLabel(sign * digit, exponent),
  ]);
  return { place, domain, labels: new Map(ticks.filter(([tick]) => tick >= domain[0] && tick <= domain[1])) };
}

function linearAxis(least, greatest, tickCount) {
  const exponent = Math.max(-300, Math.floor(Math.log10(Math.max(-least, greatest) || 1)));
  const unit = Number(`1e${exponent}`);
  const place = value => value / unit;
  const [low, high] = [place(least), place(greatest)];
  const room = high - low < 1e-13 ? 0.01 * (Math.abs(high) || 100) : 0;
  const scale = d3
    .scaleLinear()
    .domain([low - room, high + room])
    .nice(tickCount);
  return {
    place,
    domain: scale.domain(),
    labels: new Map(scale.ticks(tickCount).map(tick => [tick, tickLabel(tick, exponent)])),
  };
}

function tickLabel(factor, exponent) {
  if (factor === 0) return "0";
  const isPlain = exponent >= -3 && exponent < 6;
  return minus(isPlain ? String(Number((factor * 10 ** exponent).toPrecision(15))) : `${factor}×${power(exponent)}`);
}

function evaluationAxis(from, to, isLog, tickCount) {
  if (isLog && to >= 30 * from) {
    const exponents = d3.range(Math.ceil(Math.log10(from)), Math.floor(Math.log10(to)) + 1);
    const step = Math.ceil(exponents.length / (tickCount + 1));
    const ticks = exponents.filter(exponent => exponent % step === 0).map(exponent => 10 ** exponent);
    return { type: "log", domain: [from, to], ticks, tickFormat: tick => power(Math.round(Math.log10(tick))) };
  }
  const domain = [from < to / 10 || from === to ? 0 : from, to];
  return {
    domain,
    ticks: d3.ticks(...domain, tickCount).filter(Number.isInteger),
    tickFormat: d3.format(to < 1e4 ? "d" : "~s"),
  };
}
