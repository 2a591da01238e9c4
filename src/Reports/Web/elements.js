// The pieces that pages are made of. A string always becomes a text node, never markup.

/**
 * The tag may have classes, as in "td.number". Properties may come before the children. Children that are false or null
 * are left out.
 */
function html(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  if (classes.length > 0) element.classList.add(...classes);
  if (children[0]?.constructor === Object) Object.assign(element, children.shift());
  for (const child of children.flat(Infinity)) {
    if (child != null && child !== false) element.append(typeof child === "string" ? printable(child) : child);
  }
  return element;
}

const card = (title, ...children) => html("section.card", html("h2", title), children);

const note = (...children) => html("p.note", children);

const alertBox = (kind, ...children) => html(`p.alert.${kind}`, children);

const badge = status => html(`span.badge.${status}`, status);

const tile = (label, value, remark) =>
  html("div.tile", html("div.label", label), html("div.value", value), html("div.remark", remark));

/** Pairs of a term and what it says. Those that say nothing are left out. */
const facts = pairs =>
  html(
    "dl.facts",
    pairs.filter(([, said]) => said).map(([term, said]) => [html("dt", term), html("dd", said)]),
  );

const meter = (share, status = "running") => html(`progress.${status}`, { max: 1, value: share });

/** What the reader has chosen on this page. It outlasts a refresh. */
const choices = new Map();

/** The keyboard's focus stays in its place. */
function refill(holder, content) {
  const controls = () => [...holder.querySelectorAll("a, button, input")];
  const focused = controls().indexOf(document.activeElement);
  holder.replaceChildren(...html("div", [content]).childNodes);
  controls()[focused]?.focus({ preventScroll: true });
}

/** An element that is drawn anew whenever it calls the function that it is given. */
function redrawing(draw) {
  const holder = html("div");
  const redraw = () => refill(holder, draw(redraw));
  redraw();
  return holder;
}

/** Buttons of which one is pressed. Returns that option, and the buttons. */
function choice(key, label, options, redraw, initial = options[0]) {
  const chosen = options.includes(choices.get(key)) ? choices.get(key) : initial;
  const buttons = options.map(option =>
    html(
      "button",
      {
        ariaPressed: String(option === chosen),
        onclick() {
          choices.set(key, option);
          redraw();
        },
      },
      option,
    ),
  );
  return [
    chosen,
    html("span.choice", { role: "group", ariaLabel: label }, html("span.label", label), html("span.buttons", buttons)),
  ];
}

function saveButton(label, fileName, type, content) {
  return html(
    "button.save",
    {
      onclick() {
        const href = URL.createObjectURL(new Blob([content()], { type }));
        html("a", { href, download: fileName.replace(/[^\p{L}\p{N}.]+/gu, "-") }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
      },
    },
    label,
  );
}
