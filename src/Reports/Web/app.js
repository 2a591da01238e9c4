// Finds the page for the address, and keeps it up to date.

const LEAST_PAUSE = 1000, LONGEST_PAUSE = 10_000;

/** A page is a list of parts. A part is drawn again only when its key has changed. */
const part = (key, draw) => ({ key: JSON.stringify(key ?? null), draw });

const addressOf = (name, problem) => `#${new URLSearchParams(Object.entries({ name, problem }).filter(([, value]) => value != null))}`;

/** To a run, an experiment or one of its problems. It is plain text if there is no such page. */
function link(name, problem) {
  const label = problem ?? name;
  return source.has(name) ? html("a", { href: addressOf(name, problem), title: label }, shortened(label, 60)) : label;
}

let shown = { address: null, keys: [] }, latestVisit = 0, isPressing = false;

async function start() {
  source = await openSource();
  addEventListener("hashchange", visit);
  new ResizeObserver(() => requestAnimationFrame(fitWidth)).observe(document.getElementById("page"));
  addEventListener("pointerdown", () => isPressing = true);
  for (const release of ["pointerup", "pointercancel", "contextmenu", "blur"]) addEventListener(release, () => isPressing = false);
  await visit();
}

/** Figures are drawn for the room that they have, so that their text keeps its size. */
function fitWidth() {
  if (shown.width !== figureWidth()) shown.again?.();
}

/** Shows the page of the present address, and refreshes it until the next visit begins. */
async function visit() {
  const ticket = ++latestVisit, address = location.hash, query = new URLSearchParams(address.slice(1));
  const name = query.get("name") ?? source.root, problem = query.get("problem");
  do {
    const began = performance.now();
    if (shown.address !== address || !document.hidden) {
      const { loaded, fault } = await source.load(name).then(loaded => ({ loaded }), fault => ({ fault }));
      if (ticket !== latestVisit) return;
      show(address, name, problem, loaded, fault);
    }
    const pause = Math.min(Math.max(LEAST_PAUSE, REST_PER_WORK * (performance.now() - began)), LONGEST_PAUSE);
    if (source.isLive) await new Promise(resolve => setTimeout(resolve, pause));
  } while (source.isLive && ticket === latestVisit);
}

function show(address, name, problem, loaded, fault) {
  const page = document.getElementById("page"), experiment = loaded?.status?.progress.experiment;
  if (shown.address !== address) {
    shown = { address, keys: [] };
    choices.clear();
    page.replaceChildren();
    scrollTo(0, 0);
    document.title = `${printable(problem ?? name ?? "Overview")} · LsgoActors`;
  }
  showBar([...[experiment, name].filter(step => step != null && source.has(step)).map(step => link(step)), problem], fault);
  shown.again = null;
  if (fault) return;
  if (shown.width !== figureWidth()) shown.keys = [];
  Object.assign(shown, { width: figureWidth(), again: () => show(address, name, problem, loaded) });
  partsOf(name, problem, loaded).forEach(({ key, draw }, i) => {
    const holder = page.children[i] ?? page.appendChild(html("div.part"));
    if (shown.keys[i] === key || isInUse(holder)) return;
    refill(holder, draw());
    shown.keys[i] = key;
  });
}

function partsOf(name, problem, loaded) {
  if (name == null) return storePage(loaded);
  if (loaded.status.progress.kind === "run") return runPage(loaded);
  return problem == null ? experimentPage(loaded) : problemPage(loaded, problem);
}

/** A refresh must not take away a click, a selection or the field that is being typed in. */
function isInUse(holder) {
  const selection = getSelection(), focused = document.activeElement;
  return holder.hasChildNodes() && (isPressing || (!selection.isCollapsed && holder.contains(selection.anchorNode)) || (focused?.type === "search" && holder.contains(focused)));
}

function showBar(trail, fault) {
  const bar = document.getElementById("bar");
  const state = fault ? "not up to date" : source.isLive ? "live" : `Report of ${moment(source.made)}`;
  const content = html("div",
    html("nav", html("a.brand", { href: "#" }, "LsgoActors"),
      html("span.trail", trail.filter(Boolean).map(step => html("span.step", step))),
      html(source.isLive ? `span.state.${fault ? "lost" : "live"}` : "span.state", state)),
    fault && alertBox("error", fault.message));
  if (!content.isEqualNode(bar.firstChild)) bar.replaceChildren(content);
}
