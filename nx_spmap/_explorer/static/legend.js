// The legend: the keys to a quantity and to sizes, and the tree of groups, each with a box that hides its nodes.

const FIRST_SIBLINGS = 500; // rows, until the reader asks for more
const GREY = 0xb8b8b8ff;

const expanded = new Set([...tree.parents.keys()].filter((group) => tree.isGiant[group]));
const siblingLists = new Map(); // for each parent, how many of its children are listed
const switchCounts = { noise: 0, ungrouped: 0 };
for (let node = 0; node < nodeCount; node++) {
  for (const name of switchesOf(node)) if (name in switchCounts) switchCounts[name]++;
}

function colorBar({ ramp, range }) {
  const bar = element("div", "ramp");
  bar.style.background = `linear-gradient(to right, ${ramp.map(css)})`;
  return [bar, element("div", "ends", ...range.map((end) => element("span", "", end)))];
}

// `boxOf` gives the width and height of the symbol that stands for so many pixels.
function sizeKey({ title, amounts, pixels }, shape, boxOf) {
  const examples = amounts.map((amount, at) => {
    const symbol = element("span", shape);
    const [width, height] = boxOf(pixels[at]);
    symbol.style.width = `${width}px`;
    symbol.style.height = `${height}px`;
    return element("span", "", symbol, amount);
  });
  return [element("b", "", title), element("div", "examples", ...examples)];
}

// Nodes grow as one zooms, and so must their key.
function showSizeKeys() {
  const { nodeSizes, edgeWidths } = data.key ?? {};
  const discBox = (diameter) => [zoomedDiameter(diameter), zoomedDiameter(diameter)];
  show("sizes", [
    ...(nodeSizes ? sizeKey(nodeSizes, "disc", discBox) : []),
    ...(edgeWidths ? sizeKey(edgeWidths, "line", (width) => [14, width]) : []),
  ]);
}

// A box that turns these switches on and off together.
function switchLabel(switches, text, color, count) {
  const hiddenCount = switches.filter((name) => state.hidden.has(name)).length;
  const box = element("input", "");
  box.type = "checkbox";
  box.checked = hiddenCount < switches.length;
  box.indeterminate = box.checked && hiddenCount > 0;
  box.style.accentColor = css(color);
  box.onchange = () => {
    for (const name of switches) {
      if (hiddenCount) state.hidden.delete(name);
      else state.hidden.add(name);
    }
    showTree();
    dropHiddenStops();
    redraw();
  };
  return element("label", "", box, element("span", "", text), muted(withCommas(count)));
}

function expander(group) {
  if (!childrenInTree.get(group).length) return element("span", "expander");
  const isExpanded = expanded.has(group);
  function toggle() {
    if (isExpanded) expanded.delete(group);
    else expanded.add(group);
    showTree();
  }
  const made = button("expander", toggle, isExpanded ? "▾" : "▸");
  made.title = isExpanded ? "Hide its parts" : "List its parts";
  made.ariaLabel = `Parts of ${tree.names[group]}`;
  made.ariaExpanded = isExpanded;
  return made;
}

const hasLevels = tree.parents.some((parent) => parent >= 0);

function groupRows(group) {
  const label = switchLabel(leavesOf(group), tree.names[group], tree.colors[group], tree.sizes[group]);
  const selector = button("selector", () => goToGroup(group), "◎");
  selector.title = "Go to it, and select its nodes";
  selector.ariaLabel = `Select ${tree.names[group]}`;
  const row = element("div", "row", ...(hasLevels ? [expander(group)] : []), label, selector);
  return expanded.has(group) ? [row, element("div", "parts", ...childRows(group))] : [row];
}

// Communities are listed from the largest down, and classes in their own order.
function childRows(parent) {
  const children = [...childrenInTree.get(parent)];
  if (tree.heading !== "class") children.sort((a, b) => tree.sizes[b] - tree.sizes[a]);
  if (!siblingLists.has(parent)) siblingLists.set(parent, { length: FIRST_SIBLINGS });
  return longList(children, (groups) => groups.flatMap(groupRows), siblingLists.get(parent), showTree);
}

function showTree() {
  if (!data.key) return;
  const plainRow = (name, text) => element("div", "row", switchLabel([name], text, GREY, switchCounts[name]));
  const rows = [];
  if (switchCounts.noise) rows.push(plainRow("noise", "noise"));
  if (tree.isLegend) rows.push(...childRows(-1));
  if (tree.isLegend && switchCounts.ungrouped) rows.push(plainRow("ungrouped", "no value"));
  show("tree", rows);
}

function showLegend() {
  const { key } = data;
  if (!key) return;
  show("colors", [...(key.title ? [element("b", "", key.title)] : []), ...(key.ramp ? colorBar(key) : [])]);
  showSizeKeys();
  showTree();
  byId("legend").hidden = [...byId("legend").children].every((part) => part.hidden);
  byId("legend").classList.toggle("wide", tree.isLegend && hasLevels);
}
