// The comparison table, with the published means beside it.

const FIGURES = { Mean: "mean", Median: "median", Best: "best", Worst: "worst" };

function comparisonCard(comparison) {
  return card("Comparison", redrawing(redraw => {
    const labels = comparison.milestones.map(milestone => milestone.evaluations == null ? milestone.label : count(milestone.evaluations));
    const [label, ofMilestones] = choice("milestone", "After", labels, redraw, labels.at(-1));
    const [figure, ofFigures] = choice("figure", "Show", Object.keys(FIGURES), redraw);
    const [digits, ofDigits] = choice("digits", "Digits", ["3", "6", "9"], redraw);
    const milestone = comparison.milestones[labels.lastIndexOf(label)], sources = sourcesOf(milestone.rows);
    const columns = [
      textColumn("Problem", row => link(comparison.name, row.problem)),
      ...comparison.algorithms.map((algorithm, i) => numberColumn([algorithm, html("span.verdict")], row => entryCell(row, row.entries[i], FIGURES[figure], digits))),
      ...sources.length > 0 ? [numberColumn("Published mean", row => row.published && scientific(row.published.mean)), textColumn("", row => creditOf(row.published, sources))] : [],
    ];
    return [
      html("div.controls", ofMilestones, ofFigures, ofDigits),
      table("comparison", columns, milestone.rows, { pageSize: 50, footer: scoreRows(comparison, milestone, figure) }),
      note(figure === "Mean" && "Mean ± standard deviation. ", comparison.algorithms.length > 1 && ["The best of each row is bold. ", verdictLegend(comparison)],
        milestone.friedmanP != null && ` Friedman's test on the means: p = ${pValue(milestone.friedmanP)}.`),
      sources.length > 0 && note("The best published means that we know of: ", sources.map((source, i) => `[${i + 1}] ${source}. `)),
      comparison.notes.map(text => note(text)),
    ];
  }));
}

const sourcesOf = rows => [...new Set(rows.filter(row => row.published).map(row => row.published.source))];

const creditOf = (published, sources) => published && html("span.muted", `${published.algorithm} [${sources.indexOf(published.source) + 1}]`);

const pValue = p => p >= 0.001 ? p.toFixed(3) : scientific(p, 2);

const verdictLegend = ({ reference }) => `W, T, L: ${reference} wins, ties or loses against that algorithm (Wilcoxon's tests, two-sided at 0.05, with Holm's correction).`;

function verdictMark(test) {
  return test == null ? html("span.verdict") : html(`span.verdict.${test.verdict}`, { title: `Corrected p = ${pValue(test.holmP)}` }, test.verdict[0].toUpperCase());
}

function entryCell(row, { summary, test }, figure, digits) {
  const rivals = row.entries.map(entry => entry.summary[figure]).filter(value => value != null);
  const isBest = rivals.length > 1 && summary[figure] === (row.maximize ? d3.max : d3.min)(rivals);
  const spread = figure === "mean" && summary.deviation != null && html("span.spread", ` ± ${scientific(summary.deviation, 2)}`);
  return [html(isBest ? "strong" : "span", scientific(summary[figure], digits)), spread, verdictMark(test)];
}

function scoreRows({ reference }, { scores }, figure) {
  const rank = figure === "Median" ? "rankByMedian" : "rankByMean";
  const row = (title, member, cell) => scores.some(score => score[member] != null) && [title, ...scores.map(score => score[member] == null ? "" : cell(score[member]))];
  return [
    row(`W / T / L of ${reference}`, "record", ({ wins, ties, losses }) => [`${wins} / ${ties} / ${losses}`, verdictMark()]),
    row("Signed-rank test", "signedRank", test => [`p = ${pValue(test.holmP)}`, verdictMark(test)]),
    row(`Friedman rank by ${figure === "Median" ? "median" : "mean"}`, rank, value => [value.toFixed(2), verdictMark()]),
  ].filter(Boolean);
}

/** One problem's five figures at each milestone, as the competitions ask for them. */
function milestoneCard(comparison, problem) {
  const rows = comparison.milestones.flatMap(milestone => milestone.rows.filter(row => row.problem === problem)).reverse();
  const entries = rows.flatMap(row => row.entries.map((entry, i) => ({ ...entry, after: i > 0 ? "" : row.evaluations == null ? "the end" : count(row.evaluations) })));
  const figures = { Best: "best", Median: "median", Worst: "worst", Mean: "mean", "Std dev": "deviation" };
  return card("Statistics", table("milestones", [
    textColumn("After", entry => html("strong", entry.after)),
    textColumn("Algorithm", entry => entry.algorithm),
    numberColumn("Finished", entry => `${entry.finished} of ${entry.runs}`),
    ...Object.entries(figures).map(([title, figure]) => numberColumn(title, entry => html(figure === "mean" && entry.hasBestMean ? "strong" : "span", scientific(entry.summary[figure])))),
    numberColumn("Rank-sum test", entry => entry.test && [`p = ${pValue(entry.test.holmP)}`, verdictMark(entry.test)]),
  ], entries, { pageSize: 60 }), comparison.algorithms.length > 1 && note(verdictLegend(comparison)), publishedNote(rows[0].published));
}

const publishedNote = published => published && note(`The best published mean that we know of is ${scientific(published.mean)}, by ${published.algorithm}. Source: ${published.source}.`);
