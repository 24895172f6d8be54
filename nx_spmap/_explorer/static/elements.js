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
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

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

// Fill a panel, or hide it if there is nothing to show.
function show(id, children) {
  byId(id).replaceChildren(...children);
  byId(id).hidden = !children.length;
}
