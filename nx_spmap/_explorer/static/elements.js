// Small parts from which the panels are built.

// Every text reaches the page through here, and append() never reads a string as markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const css = (color) => `#${color.toString(16).padStart(8, "0")}`;
const muted = (text) => element("span", "muted", text);
const withCommas = (count) => count.toLocaleString("en");
const counted = (count, thing) => `${withCommas(count)} ${thing}${count === 1 ? "" : "s"}`;

// The cut does not part the two halves of an emoji.
function shortened(text, most) {
  if (text.length <= most) return text;
  return `${text.slice(0, most - 1).replace(/\p{Surrogate}$/u, "")}…`;
}

function dot(color) {
  const made = element("span", "dot");
  made.style.background = css(color);
  return made;
}

function button(className, onClick, ...children) {
  const made = element("button", className, ...children);
  made.onclick = onClick;
  return made;
}

// The rows of the first `listed.length` items, and a button that doubles that length.
function longList(items, rowsOf, listed, showAgain) {
  const rows = rowsOf(items.slice(0, listed.length));
  const restCount = items.length - listed.length;
  if (restCount <= 0) return rows;
  function showMore() {
    listed.length *= 2;
    showAgain();
  }
  return [...rows, button("more", showMore, `Show more (${withCommas(restCount)} left)`)];
}

const controlsOf = (id) => [...byId(id).querySelectorAll("input, button")];

// Fill a part of the page, or hide it if there is nothing to show. The focus goes to the control in the same place.
function show(id, children) {
  const focused = controlsOf(id).indexOf(document.activeElement);
  const content = new DocumentFragment();
  for (const child of children) content.append(child); // there may be too many for the arguments of one call
  byId(id).replaceChildren(content);
  byId(id).hidden = !children.length;
  controlsOf(id)[focused]?.focus({ preventScroll: true });
}
