// An order of the variables in which each group is contiguous, and shared variables lie between the groups that share
// them.

/** Returns each variable's place. The separable ones come last. */
function placesOf(dimension, groups, subgroups) {
  const byGroup = meanRanks(
    dimension,
    d3.sort(groups, group => -group.length),
  );
  const bySubgroup = meanRanks(dimension, subgroups);
  const places = new Int32Array(dimension);
  d3.range(dimension)
    .sort((a, b) => byGroup[a] - byGroup[b] || bySubgroup[a] - bySubgroup[b] || a - b)
    .forEach((variable, place) => (places[variable] = place));
  return places;
}

/** For each variable, the sets that have it. */
function membershipsOf(dimension, sets) {
  const memberships = Array.from({ length: dimension }, () => []);
  sets.forEach((set, index) => set.forEach(variable => memberships[variable].push(index)));
  return memberships;
}

/** Ranks the sets along their overlaps, and gives each variable the mean rank of its sets. */
function meanRanks(dimension, sets) {
  const memberships = membershipsOf(dimension, sets);
  const ranks = new Int32Array(sets.length).fill(-1);
  let next = 0;
  for (let first = 0; first < sets.length; first++) {
    if (ranks[first] >= 0) continue;
    // The set that a search reaches last is an end of the chain, and so the place to begin.
    for (const set of reachedFrom(reachedFrom(first, sets, memberships).at(-1), sets, memberships)) ranks[set] = next++;
  }
  return memberships.map(own => (own.length > 0 ? d3.mean(own, set => ranks[set]) : sets.length));
}

/** Breadth first. A Set's iterator also visits what is added on the way. */
function reachedFrom(first, sets, memberships) {
  const reached = new Set([first]);
  const crossed = new Set();
  for (const set of reached) {
    for (const variable of sets[set]) {
      if (memberships[variable].length < 2 || crossed.has(variable)) continue;
      crossed.add(variable);
      memberships[variable].forEach(other => reached.add(other));
    }
  }
  return [...reached];
}
