// The cards and lists that tell of nodes, of selections and of what a search found.

const FIRST_NODES = 50; // rows of a list, until the reader asks for more
const FIRST_GROUPS = 5; // in a search, so that the nodes are in sight too
const LONGEST_IN_A_TIP = 600; // letters; a click on the node tells the rest
const LONGEST_IN_A_LIST = 120;

// Each fact is a title and a text. Those without a text are left out.
function factRows(facts, longest = Infinity) {
  const known = facts.filter(([, text]) => text);
  return known.map(([title, text]) => element("div", "", muted(title), shortened(text, longest)));
}

function card(node, longest = Infinity) {
  const rows = [
    ["label", typeof labels[node] === "string" ? labels[node] : null],
    [tree.heading, pathTo(tree.leaves[node]) || (data.noise[node] ? "noise" : "none")],
    ...scores.map(([title, values]) => [title, Number.isNaN(values[node]) ? null : values[node].toFixed(2)]),
    ...facts.map(([title, values]) => [title, values[node]]),
  ];
  const heading = element("b", "", dot(data.colors[node]), shortened(names[node], longest));
  const text = texts?.[node] ? [element("div", "text", shortened(texts[node], longest))] : [];
  return [heading, ...text, ...factRows(rows, longest)];
}

// Where a group stands in the hierarchy, or among the caller's clusters.
function placeOf(group) {
  const { level, label = tree.columns.label?.[group], parent } = tree.rows?.[group] ?? {};
  const known = Object.entries({ level, label, parent }).filter(([, value]) => value !== undefined && value !== null);
  return known.map((pair) => pair.join(" ")).join(", ");
}

// A community's row of describe_communities.
function factsOfGroup(group) {
  const row = tree.rows?.[group] ?? {};
  return [
    ["", placeOf(group)],
    ["part of", pathTo(tree.parents[group])],
    ...["support", "separation", "conductance"].map((title) => [title, row[title]?.toPrecision(2)]),
    ["words", tree.words?.[group].join(", ")],
  ];
}

// A note for each item whose text another has too: the first of `notesOf` that tells them all apart, or else a number.
function tellApart(items, textOf, notesOf) {
  const itemsWithText = new Map(items.map((item) => [textOf(item), []]));
  for (const item of items) itemsWithText.get(textOf(item)).push(item);
  const notes = new Map();
  for (const twins of itemsWithText.values()) {
    if (twins.length === 1) continue;
    const choices = notesOf.map((noteOf) => twins.map((twin) => shortened(noteOf(twin), LONGEST_IN_A_LIST)));
    const telling = choices.find((choice) => new Set(choice).size === twins.length);
    twins.forEach((twin, at) => notes.set(twin, telling?.[at] ?? `${at + 1} of ${twins.length}`));
  }
  return (item) => (notes.has(item) ? [element("div", "muted", notes.get(item))] : []);
}

function nodeRows(nodes) {
  const textOf = (node) => shortened(labelOf(node) || names[node], LONGEST_IN_A_LIST);
  const notesOf = [(node) => names[node], (node) => texts?.[node] ?? "", (node) => pathTo(tree.leaves[node])];
  const noteOf = tellApart(nodes, textOf, notesOf);
  return nodes.map((node) => {
    const words = element("span", "", textOf(node), ...noteOf(node));
    return button("item", () => goToNode(node), dot(data.colors[node]), words);
  });
}

function foundGroupRows(groups) {
  const textOf = (group) => tree.names[group];
  const whereOf = (group) => (tree.parents[group] < 0 ? "" : `in ${tree.names[tree.parents[group]]}`);
  const noteOf = tellApart(groups, textOf, [whereOf, placeOf]);
  return groups.map((group) => {
    const size = muted(` ${withCommas(tree.sizes[group])}`);
    const words = element("span", "", element("b", "", textOf(group)), size, ...noteOf(group));
    return button("item group", () => goToGroup(group), dot(tree.colors[group]), words);
  });
}

function nodeList(stop, nodes) {
  stop.nodeList ??= { length: FIRST_NODES };
  return longList(nodes, nodeRows, stop.nodeList, showStop);
}

const section = (title, rows) => (rows.length ? [element("hr", ""), muted(title), ...rows] : []);

function nodePanel(stop) {
  const count = muted(counted(stop.neighbors.length, "neighbour"));
  return [...card(stop.chosen), element("hr", ""), count, ...nodeList(stop, stop.neighbors)];
}

function selectionPanel(stop) {
  const nodes = stop.nodes.filter(isShown);
  const hiddenCount = stop.nodes.length - nodes.length;
  const count = counted(nodes.length, "node") + (hiddenCount ? `, without ${withCommas(hiddenCount)} hidden` : "");
  const typical = (stop.typical ?? []).filter(isShown);
  return [
    element("b", "", stop.title),
    element("div", "muted", count),
    ...factRows(stop.facts ?? []),
    button("action", () => saveCsv(nodes), "Save as CSV"),
    ...section("Typical members", nodeRows(typical)),
    ...section(typical.length ? "Other members" : "", nodeList(stop, nodes.filter((node) => !typical.includes(node)))),
  ];
}

function searchPanel(stop) {
  const { nodes, groups, isNodeFirst } = stop.found;
  if (!nodes.length && !groups.length) return [muted("No node or group has these words.")];
  stop.groupList ??= { length: FIRST_GROUPS };
  const nodeItems = nodeList(stop, nodes);
  // The first item is the one that Enter goes to.
  const items = isNodeFirst && groups.length ? [nodeItems.shift()] : [];
  items.push(...longList(groups, foundGroupRows, stop.groupList, showStop));

  const counts = [groups.length && counted(groups.length, "group"), nodes.length && counted(nodes.length, "node")];
  const heading = [element("div", "muted", counts.filter(Boolean).join(", "))];
  const selectAll = () => goToSelection({ nodes, title: `Search for “${stop.words}”` });
  if (nodes.length > 1) heading.push(button("action", selectAll, "Select all these nodes"));
  return [...heading, element("hr", ""), ...items, ...nodeItems];
}

function showTip(node, left, top) {
  show("tip", node < 0 ? [] : card(node, LONGEST_IN_A_TIP));
  const { offsetWidth: width, offsetHeight: height, style } = byId("tip");
  const fitsAtRight = left + 14 + width < camera.width;
  style.left = `${Math.max(fitsAtRight ? left + 14 : left - 14 - width, 0)}px`;
  style.top = `${Math.max(Math.min(top + 14, camera.height - height), 0)}px`;
}

function showNote(drawnEdgeCount) {
  const heldEdgeCount = edges.opacities.length;
  const sentences = [`${counted(nodeCount, "node")}, ${counted(edges.total, "edge")}.`];
  if (heldEdgeCount < edges.total) {
    const held = withCommas(heldEdgeCount);
    sentences.push(`The edges are thinned: this file holds ${held}, so a node may have more neighbours.`);
  }
  if (drawnEdgeCount >= MOST_EDGES) {
    sentences.push(`This view is thinned to ${counted(MOST_EDGES, "edge")}; zoom in for the rest.`);
  }
  byId("note").textContent = sentences.join(" ");
}
