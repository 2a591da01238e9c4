// Failures, and what was done about them.

const TROUBLE = "Failures and recoveries";

function runTroubleCard({ evaluations, failedEvaluations, firstError }, events) {
  return card(TROUBLE,
    failedEvaluations === 0
      ? note(events.length === 0 ? "No evaluation has failed, and nothing had to be recovered." : "No evaluation has failed.")
      : [html("p", `${count(failedEvaluations)} of ${counted(evaluations, "evaluation")} failed (${percent(failedEvaluations / evaluations)}). The first:`), html("pre", firstError)],
    eventTable(events));
}

function experimentTroubleCard(runs, events) {
  const troubled = d3.sort(runs.filter(run => run.status === "failed" || run.failedEvaluations > 0), run => run.status !== "failed");
  return card(TROUBLE,
    troubled.length === 0 ? note(events.length === 0 ? "No evaluation has failed, and nothing had to be recovered." : "No evaluation has failed.") : table("troubled", [
      textColumn("Run", run => link(run.name)),
      textColumn("Status", run => badge(run.status)),
      numberColumn("Failed evaluations", run => count(run.failedEvaluations)),
      wideColumn("First error", run => shortened(run.error ?? "", 300)),
    ], troubled, { pageSize: 8 }),
    eventTable(events, textColumn("Run", event => event.run && link(event.run))));
}

/** The latest first. */
function eventTable(events, ...moreColumns) {
  return events.length > 0 && table("events", [
    textColumn("Time", event => moment(event.time)),
    ...moreColumns,
    textColumn("Event", event => event.kind),
    wideColumn("", event => event.message),
  ], d3.reverse(events), { pageSize: 8 });
}
