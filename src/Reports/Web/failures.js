// Failures, and what was done about them.

const FAILURES_TITLE = "Failures and recoveries";

const noFailuresNote = events =>
  note(
    events.length === 0 ? "No evaluation has failed, and nothing had to be recovered." : "No evaluation has failed.",
  );

function runFailuresCard({ evaluations, failedEvaluations, firstError }, events) {
  const failed = `${count(failedEvaluations)} of ${counted(evaluations, "evaluation")}`;
  return card(
    FAILURES_TITLE,
    failedEvaluations === 0
      ? noFailuresNote(events)
      : [
          html("p", `${failed} failed (${percent(failedEvaluations / evaluations)}). The first:`),
          html("pre", firstError),
        ],
    eventTable(events),
  );
}

function experimentFailuresCard(runs, events) {
  const failing = d3.sort(
    runs.filter(run => run.status === "failed" || run.failedEvaluations > 0),
    run => run.status !== "failed",
  );
  return card(
    FAILURES_TITLE,
    failing.length === 0
      ? noFailuresNote(events)
      : table(
          "troubled",
          [
            textColumn("Run", run => link(run.name)),
            textColumn("Status", run => statusBadges(run)),
            numberColumn("Failed evaluations", run => count(run.failedEvaluations)),
            wideColumn("First error", run => shortened(run.error ?? "", 300)),
          ],
          failing,
          { pageSize: 8 },
        ),
    eventTable(
      events,
      textColumn("Run", event => event.run && link(event.run)),
    ),
  );
}

/** The latest first. */
function eventTable(events, ...moreColumns) {
  return (
    events.length > 0
    && table(
      "events",
      [
        textColumn("Time", event => moment(event.time)),
        ...moreColumns,
        textColumn("Event", event => event.kind),
        wideColumn("", event => event.message),
      ],
      d3.reverse(events),
      { pageSize: 8 },
    )
  );
}
