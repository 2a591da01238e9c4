// The best point, by variable.

/** A method that mirrors its points into the box never quite reaches a bound. In shares of the range. */
const NEAR_BOUND = 1e-9;

const PLOT_FROM = 16;
const MOST_DOTS = 3000;
const MOST_ROWS = 64;
const NAME_SPACING = 15;

function pointCard(name, { problem, bestPoint, bestValue, isNoisy }) {
  if (bestPoint == null) return card("Best point", note("There is none: no evaluation has given a finite value."));
  const variables = bestPoint.map((value, index) => variableOf(problem, index, value));
  const atBound = variables.filter(isAtBound);
  const pinned = variables.filter(variable => variable.mark === "pinned").length;
  const summary = [
    "Its value is ",
    html("code", exact(bestValue)),
    isNoisy ? ", a single observation of a noisy objective. " : ". ",
    atBound.length > 0
      ? html("strong.bound", `${counted(atBound.length, "variable")} of ${count(variables.length)} at a bound.`)
      : "No variable is at a bound.",
    pinned > 0 && ` ${count(pinned)} pinned.`,
  ];
  const isPlotted = variables.length - pinned >= PLOT_FROM;
  const draw = width => pointPlot(variables, problem.names != null, width);
  return card(
    "Best point",
    html(
      "div.controls",
      html("span", summary),
      isPlotted && saveFigureButton(`${name} best point`, () => draw(TWO_COLUMNS)),
    ),
    isPlotted && draw(figureWidth()),
    variables.length < PLOT_FROM ? variableTable(variables, PLOT_FROM) : variableFinder(variables, atBound),
  );
}

function variableOf(problem, index, value) {
  const lower = problem.lower[index];
  const upper = problem.upper[index];
  const share = (value - lower) / (upper - lower);
  const mark = lower === upper ? "pinned" : boundMark(share);
  return { index, name: variableName(problem, index), value, lower, upper, share, mark };
}

function boundMark(share) {
  if (share <= NEAR_BOUND) return "at lower bound";
  return share >= 1 - NEAR_BOUND ? "at upper bound" : null;
}

const isAtBound = variable => variable.mark != null && variable.mark !== "pinned";

/** Named variables are labelled by name, as many as fit. If a row for each would show them all, they get rows. */
function pointPlot(variables, areNamed, width) {
  const fitting = Math.floor((width - 80) / NAME_SPACING);
  const hasRows = areNamed && variables.length > fitting && variables.length <= MOST_ROWS;
  const named = d3.range(0, variables.length, hasRows ? 1 : Math.ceil(variables.length / fitting));
  const nameOf = index => shortened(variables[index].name, 18);
  const nameRoom = 16 + 7 * d3.max(named, index => nameOf(index).length);
  const ofVariables = {
    domain: [0, variables.length - 1],
    inset: 6,
    ...(areNamed
      ? { ticks: named, tickFormat: nameOf, label: null, grid: true, reverse: hasRows, tickRotate: hasRows ? 0 : -90 }
      : { ticks: width / 100, tickFormat: ",d", label: "Variable", labelAnchor: "center", labelArrow: "none" }),
  };
  const ofShares = {
    domain: [0, 1],
    inset: 4,
    ticks: [0, 0.5, 1],
    tickFormat: share => ["lower", "middle", "upper"][2 * share],
    label: null,
    grid: true,
  };
  const marginBottom = areNamed && !hasRows ? nameRoom : 40;
  const layout = hasRows
    ? { x: ofShares, y: ofVariables, marginLeft: nameRoom, height: 48 + NAME_SPACING * variables.length }
    : { x: ofVariables, y: ofShares, marginLeft: 56, height: 160 + marginBottom };
  const place = hasRows ? { x: "share", y: "index" } : { x: "index", y: "share" };
  const inside = variables.filter(variable => variable.mark == null);
  const pixelOf = variable => `${variable.mark} ${Math.floor((variable.index / variables.length) * width)}`;
  const onePerPixel = d3.rollups(variables.filter(isAtBound), same => same[0], pixelOf).map(([, first]) => first);
  const bins = {
    x: { value: "index", thresholds: d3.range(0, variables.length, variables.length / 160) },
    y: { value: "share", thresholds: d3.range(0, 1, 0.04), domain: [0, 1] },
  };
  return plot({
    width,
    ...layout,
    marginTop: 8,
    marginBottom,
    ariaLabel: "Best point",
    opacity: { type: "sqrt", range: [0.1, 1] },
    marks: [
      variables.length <= MOST_DOTS
        ? Plot.dot(inside, { ...place, r: variables.length > 200 ? 1.6 : 3, fill: BLUE })
        : Plot.rect(inside, Plot.bin({ fillOpacity: "count" }, { ...bins, fill: BLUE, inset: 0 })),
      Plot.dot(onePerPixel, { ...place, r: 3.5, symbol: "diamond", fill: ORANGE }),
      variables.length <= MOST_DOTS
        ? Plot.tip(
            variables,
            Plot.pointer({ ...place, title: variable => `${variable.name} = ${rounded(variable.value)}` }),
          )
        : null,
    ],
  });
}

function variableFinder(variables, atBound) {
  const list = html("div");
  const search = html("input", {
    type: "search",
    placeholder: "Find a variable",
    ariaLabel: "Find a variable",
    value: choices.get("search") ?? "",
    oninput: show,
  });
  const only = html("input", { type: "checkbox", checked: choices.get("only at a bound") ?? false, onchange: show });
  function show() {
    choices.set("search", search.value).set("only at a bound", only.checked);
    const text = search.value.toLowerCase();
    const candidates = only.checked && atBound.length > 0 ? atBound : variables;
    const matching = candidates.filter(variable => variable.name.toLowerCase().includes(text));
    list.replaceChildren(variableTable(matching, 10));
  }
  show();
  return [html("div.controls", search, atBound.length > 0 && html("label", only, " Only those at a bound")), list];
}

function variableTable(variables, pageSize) {
  return table(
    "variables",
    [
      textColumn("Variable", variable => shortened(variable.name, 60)),
      numberColumn("Value", variable => exact(variable.value)),
      numberColumn("Lower", variable => exact(variable.lower)),
      textColumn("", variable => variable.mark !== "pinned" && rangeMark(variable)),
      textColumn("Upper", variable => exact(variable.upper)),
      wideColumn(
        "",
        variable => variable.mark && html(isAtBound(variable) ? "strong.bound" : "span.muted", variable.mark),
      ),
    ],
    variables,
    { pageSize, layout: "ranges" },
  );
}

function rangeMark(variable) {
  const knob = html(isAtBound(variable) ? "span.knob.bound" : "span.knob");
  knob.style.left = `${100 * variable.share}%`;
  return html("span.range", knob);
}
