// What it takes to get the same results again.

function runReproduceCard({ command, version, seed, options }) {
  const extensions = [...options.earlierBudgets, options.budget]
    .slice(1)
    .map(budget => (budget == null ? "no limit" : count(budget)));
  return card(
    "Reproduce",
    command == null
      ? note("The objective is a .NET function, so no command repeats this run.")
      : html("pre.command", command),
    facts([
      ["Then extend", extensions.length > 0 && `to ${extensions.join(", then ")} with lsgo resume --budget`],
      ["Version", version],
      ["Seed", seed],
      ["Algorithm", options.algorithm],
      ["Grouping", options.grouping],
      ["Optimizer", options.optimizer],
      ["Scheduler", options.scheduler],
      ["Width", String(options.width)],
      ["Parameters", parametersOf(options)],
      ["Stops at", stopRulesOf(options)],
    ]),
  );
}

function experimentReproduceCard(name, pairs, versions) {
  const runs = pairs.flatMap(pair => pair.runs);
  const commands = runs.map(run => run.command);
  const setups = d3.groups(pairs, pair => JSON.stringify([pair.algorithm, pair.options])).map(([, [first]]) => first);
  const isExtended = pairs.some(pair => pair.options.earlierBudgets.length > 0);
  const extensions = isExtended ? ", and lsgo resume --budget for each extension" : "";
  return card(
    "Reproduce",
    html(
      "div.controls",
      html("span", `Each run is one command${extensions}. This is the first:`),
      saveButton("Save all commands", `${name}.sh`, "text/plain", () => `${commands.join("\n")}\n`),
    ),
    html("pre.command", commands[0]),
    facts([
      ["Version", versions.join(", ")],
      ["Seeds", seedsOf(runs)],
    ]),
    table(
      "setups",
      [
        textColumn("Algorithm", setup => setup.algorithm),
        textColumn("Grouping", setup => setup.options.grouping),
        textColumn("Optimizer", setup => setup.options.optimizer),
        textColumn("Scheduler", setup => setup.options.scheduler),
        numberColumn("Width", setup => setup.options.width),
        textColumn("Stops at", setup => stopRulesOf(setup.options)),
        wideColumn("Parameters", setup => html("span.muted", parametersOf(setup.options))),
      ],
      setups,
    ),
  );
}

const parametersOf = options =>
  Object.entries(options.parameters)
    .map(([key, value]) => `${key}=${exact(value)}`)
    .join(", ");

function stopRulesOf({ budget, timeLimit, target }) {
  return [
    budget != null && counted(budget, "evaluation"),
    timeLimit != null && duration(timeLimit),
    target != null && `the value ${exact(target)}`,
  ]
    .filter(Boolean)
    .join(" or ");
}

function seedsOf(runs) {
  const seeds = [...new Set(runs.map(run => BigInt(run.seed)))].sort((a, b) => (a < b ? -1 : 1));
  return seeds.length > 2 && seeds.at(-1) - seeds[0] === BigInt(seeds.length - 1)
    ? `${seeds[0]} to ${seeds.at(-1)}`
    : seeds.join(", ");
}
