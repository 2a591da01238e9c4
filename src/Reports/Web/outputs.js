// The residuals or terms at the best point, and the figure that they share with the constraints.

const OUTPUT_NOUNS = { residuals: "residual", terms: "term" };

const stateMarks = () => [
  { label: "active", colour: "#e69f00", shape: "dot" },
  { label: "violated", colour: RED, shape: "dot" },
];

function objectiveOutputsCard(name, { problem, objectiveOutputs, bestValue }) {
  if (objectiveOutputs.length === 0) return false;
  const noun = OUTPUT_NOUNS[problem.form];
  const areResiduals = problem.form === "residuals";
  const outputs = objectiveOutputs.map((value, index) => ({ name: `${noun}[${index}]`, value }));
  const ranked = d3.sort(outputs, output => -Math.abs(output.value));
  const weightOf = ({ value }) => (areResiduals ? value * value : Math.abs(value));
  const total = d3.sum(outputs, weightOf);
  const mean = bestValue / outputs.length;
  const typical = areResiduals ? `root mean square is ${rounded(Math.sqrt(mean))}` : `mean is ${rounded(mean)}`;
  const list = (shown, pageSize) =>
    table(
      "outputs",
      [
        textColumn("The largest first", output => output.name),
        numberColumn("Value", output => rounded(output.value, 9)),
        numberColumn(areResiduals ? "Share of the squares" : "Share of the sizes", output =>
          total > 0 ? percent(weightOf(output) / total) : ABSENT,
        ),
      ],
      shown,
      { pageSize },
    );
  return card(
    areResiduals ? "Residuals" : "Terms",
    html("p", `The best point has ${counted(outputs.length, noun)}, whose ${typical}.`),
    outputs.length < PLOT_FROM
      ? list(ranked, PLOT_FROM)
      : [outputsFigure(name, noun, outputs), finder(noun, ranked, null, found => list(found, 5))],
  );
}

function outputsFigure(name, noun, outputs) {
  return redrawing(redraw => {
    const [scale, control] = choice("outputs", "Values", ["Linear", "Log"], redraw);
    const draw = width => outputsPlot(outputs, { label: noun, width, isLog: scale === "Log" });
    return [
      html(
        "div.controls",
        control,
        saveFigureButton(`${name} ${noun}s`, () => draw(TWO_COLUMNS)),
      ),
      draw(figureWidth()),
    ];
  });
}

/**
 * Values by their index. Where there are more than pixels, each column spans its least and its greatest, so that no
 * outlier is lost. An output has a name and a value, and a constraint also its limits and its state.
 */
function outputsPlot(outputs, { label, width, isLog }) {
  const limitsOf = ({ lower, upper }) => [lower, upper].filter(limit => limit != null);
  const limits = [...new Set(outputs.flatMap(limitsOf))];
  // Constraints with ranges of their own would fill the figure with lines.
  const lines = limits.length <= 2 ? limits : [];
  const y = valueAxis([...outputs.map(output => output.value), ...lines], isLog, 5);
  const points = outputs.map((output, index) => ({ ...output, index, place: y.place(output.value) }));
  const marginLeft = y.margin + 22;
  const columnOf = point => Math.floor((point.index / points.length) * (width - marginLeft));
  const columnsOf = some => [...d3.group(some, columnOf).values()];
  const endsOf = column => [d3.least(column, point => point.place), d3.greatest(column, point => point.place)];
  const extremesOf = some => [...new Set(columnsOf(some).flatMap(endsOf))];
  const states = stateMarks().filter(mark => points.some(point => point.state === mark.label));
  const limitKeys = lines.length > 0 ? [{ label: "limit", colour: INK, dash: "4 3" }] : [];
  const key = legend([...states, ...limitKeys], width - marginLeft);
  const marginTop = states.length + limitKeys.length > 0 ? key.height + 6 : 8;
  const at = { x: "index", y: "place" };
  const radius = points.length > 200 ? 1.4 : 2.5;
  const spans = columnsOf(points).filter(column => column.length > 1).map(endsOf);
  const svg = plot({
    width,
    height: 230 + marginTop,
    marginTop,
    marginRight: 20,
    marginBottom: 42,
    marginLeft,
    ariaLabel: "Outputs",
    x: {
      domain: [0, points.length - 1],
      inset: 6,
      ticks: width / 110,
      tickFormat: ",d",
      label: "Index",
      labelAnchor: "center",
      labelArrow: "none",
    },
    y: { ...y.scale, inset: 6, label, labelAnchor: "center", labelArrow: "none" },
    marks: [
      Plot.frame({ stroke: FAINT }),
      Plot.ruleX(spans, {
        x: ([low]) => low.index,
        y1: ([low]) => low.place,
        y2: ([, high]) => high.place,
        stroke: BLUE,
        strokeOpacity: 0.35,
      }),
      Plot.dot(extremesOf(points), { ...at, r: radius, fill: BLUE }),
      states.map(mark =>
        Plot.dot(extremesOf(points.filter(point => point.state === mark.label)), {
          ...at,
          r: radius + 1,
          fill: mark.colour,
        }),
      ),
      Plot.ruleY(lines, { y: y.place, stroke: INK, strokeDasharray: "4 3" }),
      Plot.tip(extremesOf(points), Plot.pointer({ ...at, title: point => `${point.name} = ${rounded(point.value)}` })),
    ],
  });
  return inset(svg, key.node, marginLeft, 0);
}
