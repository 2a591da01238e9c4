// How far runs and experiments have come.

const WHY_STOPPED = { budget: "the budget is spent", target: "the target is reached", time: "the time is up", complete: "nothing is left to try" };

function heading(title, status, ...subtitle) {
  return html("div.heading", html("h1", title, " ", status && badge(status)), html("p.subtitle", subtitle));
}

const obstacleAlerts = obstacles => obstacles.map(obstacle => alertBox("warning", obstacle));

const timeLeft = ({ secondsLeft, hasTarget }) => secondsLeft == null ? ABSENT : `${hasTarget ? "≤ " : ""}${duration(Math.max(1, secondsLeft))}`;

const shareDone = ({ share, status }) => html("span.done", meter(share, status), percent(share));

function timeTile(progress, label, remark) {
  const { status, seconds, secondsLeft } = progress;
  if (status !== "running") return tile(label, duration(seconds), remark);
  return tile("Time left", timeLeft(progress), secondsLeft > 600 && secondsLeft < 1e9 && source.isLive
    ? `until about ${moment(Date.now() + 1000 * secondsLeft).slice(0, -3)}`
    : `after ${duration(seconds)} of work`);
}

function runTiles(run, isNoisy) {
  const momentum = momentumOf(run), trend = momentum && html(momentum.isStalled && run.status === "running" ? "span.stalled" : "span", momentum.lately);
  const speed = run.seconds > 0 && run.evaluations > 0 && `${rate(run.evaluations / run.seconds)} a second`;
  return html("div.tiles",
    tile("Best value", rounded(run.bestValue), run.status === "running" && momentum != null
      ? html("span.spark", sparkline(trendOf(run)), "in the last half")
      : isNoisy ? "a single, noisy observation" : WHY_STOPPED[run.stopReason]),
    tile("Evaluations", count(run.evaluations), run.status === "finished" ? speed : [shareDone(run), run.budget != null && ` of ${count(run.budget)}`]),
    tile("Last improvement", momentum == null ? ABSENT : run.status === "running" ? momentum.age : `at ${count(momentum.found)}`, trend),
    timeTile(run, "Time", run.ended && `ended ${moment(run.ended)}`));
}

function experimentTiles(experiment) {
  const { counts, runs, evaluations, status } = experiment, { finished = 0, ...others } = counts;
  return html("div.tiles",
    tile("Runs finished", `${count(finished)} of ${count(runs)}`, statusCounts(others)),
    tile("Evaluations", count(evaluations), status !== "finished" && shareDone(experiment)),
    timeTile(experiment, "Time, summed over the runs", experiment.ended && status !== "waiting" && `ended ${moment(experiment.ended)}`));
}

function runningTable(runs) {
  const rows = runs.map(run => ({ ...run, momentum: momentumOf(run), trend: trendOf(run) }));
  return table("running", [
    textColumn("Run", run => [link(run.name), run.experiment == null && html("div.remark", `${run.problem}, ${run.algorithm}`)]),
    textColumn("Done", shareDone),
    numberColumn("Best value", run => rounded(run.bestValue)),
    textColumn("Last half", run => run.trend.length > 0 && sparkline(run.trend)),
    textColumn("Last improvement", ({ momentum }) => momentum && [momentum.age, html(momentum.isStalled ? "div.remark.stalled" : "div.remark", momentum.lately)]),
    numberColumn("Time left", timeLeft),
  ], rows, { pageSize: 20 });
}
