// The cards, the lists and the legend.

const MOST_LISTED = 50,
  MOST_SWITCHES = 500,
  GREY = 0xb8b8b8ff;
const muted = (text) => element("span", "muted", text);

function dot(color) {
  const made = element("span", "dot");
  made.style.background = css(color);
  return made;
}

function card(node) {
  const name = texts.names[node],
    label = labelOf(node);
  const rows = [
    ["label", label && label !== name ? label : null],
    ["group", texts.groups[node] ?? (data.noise[node] ? "noise" : "none")],
    ["noise score", (data.scores[node] / 100).toFixed(2)],
    ...texts.facts.map(([title, values]) => [title, values[node]]),
  ];
  const known = rows.filter(([, value]) => value !== null);
  return [
    element("b", "", dot(data.colors[node]), name),
    ...known.map(([title, value]) => element("div", "", muted(title), value)),
  ];
}

function nodeList(nodes, goTo) {
  const buttons = nodes.slice(0, MOST_LISTED).map((node) => {
    const button = element("button", "", dot(data.colors[node]), labelOf(node) || texts.names[node]);
    button.onclick = () => goTo(node);
    return button;
  });
  return nodes.length > MOST_LISTED ? [...buttons, muted(counted(nodes.length - MOST_LISTED, "other"))] : buttons;
}

function show(id, children) {
  byId(id).replaceChildren(...children);
  byId(id).hidden = !children.length;
}

function showTip(node, left, top) {
  show("tip", node < 0 ? [] : card(node));
  const { offsetWidth: width, offsetHeight: height, style } = byId("tip");
  style.left = `${Math.max(left + 14 + width < camera.width ? left + 14 : left - 14 - width, 0)}px`;
  style.top = `${Math.max(Math.min(top + 14, camera.height - height), 0)}px`;
}

function colorBar({ ramp, range }) {
  const bar = element("div", "ramp");
  bar.style.background = `linear-gradient(to right, ${ramp.map(css)})`;
  return [bar, element("div", "ends", ...range.map((end) => element("span", "", end)))];
}

// Each entry has a box that hides its nodes. A community is only a number, so its leading member is named too.
function showLegend(onChange) {
  const { key } = data,
    members = new Map();
  if (!key) return;
  for (let node = 0; node < data.x.length; node++)
    for (const name of switchesOf(node))
      members.set(name, { first: node, ...members.get(name), count: (members.get(name)?.count ?? 0) + 1 });
  const entry = (name, text) => {
    const { first, count } = members.get(name),
      box = Object.assign(element("input", ""), { type: "checkbox" });
    box.checked = !state.hidden.has(name);
    box.style.accentColor = css(name >= 0 ? data.colors[first] : GREY);
    box.onchange = () => (state.hidden[box.checked ? "delete" : "add"](name), onChange());
    const title = labelOf(first) || texts.names[first];
    const leader = key.numbered && name >= 0 && isNaN(title) ? [muted(`  ${title}`)] : [];
    return element("label", "", box, element("span", "", text, ...leader), muted(count.toLocaleString("en")));
  };
  const largest = [...key.names.keys()]
    .sort((a, b) => members.get(b).count - members.get(a).count)
    .slice(0, MOST_SWITCHES);
  show("legend", [
    ...(key.title ? [element("b", "", key.title)] : []),
    ...(key.ramp ? colorBar(key) : []),
    ...(members.has("noise") ? [entry("noise", "noise")] : []),
    ...largest.sort((a, b) => a - b).map((number) => entry(number, key.names[number])),
    ...(key.names.length > MOST_SWITCHES ? [muted(counted(key.names.length - MOST_SWITCHES, "smaller group"))] : []),
    ...(key.names.length && members.has(-1) ? [entry(-1, "no value")] : []),
  ]);
}

function showNote(edgesDrawn) {
  const held = edges.strengths.length,
    parts = [`${counted(data.x.length, "node")}, ${counted(edges.total, "edge")}.`];
  if (held < edges.total)
    parts.push(
      `The edges are thinned: this file holds ${held.toLocaleString("en")}, so a node may have more neighbours.`,
    );
  if (edgesDrawn >= MOST_EDGES)
    parts.push(`This view is thinned to ${counted(MOST_EDGES, "edge")}; zoom in for the rest.`);
  byId("note").textContent = parts.join(" ");
}
