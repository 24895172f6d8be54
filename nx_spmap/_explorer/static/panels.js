// The cards and lists that tell of nodes, of selections and of what a search found.

const MOST_LISTED = 50;
const MOST_LISTED_GROUPS = 8; // in a search, so that the nodes are in sight too
const LONGEST_IN_A_CARD = 600; // letters
const LONGEST_IN_A_LIST = 120;

const scoreOf = (node) => (data.scores[node] === NO_SCORE ? null : (data.scores[node] / 100).toFixed(2));

function card(node) {
  const rows = [
    ["label", typeof labels[node] === "string" ? labels[node] : null],
    [tree.heading, pathTo(tree.leaves[node]) || (data.noise[node] ? "noise" : "none")],
    ["noise score", scoreOf(node)],
    ...facts.map(([title, values]) => [title, values[node]]),
  ];
  const parts = [element("b", "", dot(data.colors[node]), names[node])];
  if (texts?.[node]) parts.push(element("div", "text", shortened(texts[node], LONGEST_IN_A_CARD)));
  for (const [title, value] of rows) {
    if (value !== null) parts.push(element("div", "", muted(title), shortened(value, LONGEST_IN_A_CARD)));
  }
  return parts;
}

function nodeList(nodes) {
  const items = nodes.slice(0, MOST_LISTED).map((node) => {
    const text = shortened(labelOf(node) || names[node], LONGEST_IN_A_LIST);
    return button("item", () => goToNode(node), dot(data.colors[node]), text);
  });
  if (nodes.length > MOST_LISTED) items.push(muted(counted(nodes.length - MOST_LISTED, "other")));
  return items;
}

function groupItem(group) {
  const name = element("b", "", tree.names[group]);
  const size = muted(` ${withCommas(tree.sizes[group])}`);
  return button("item group", () => goToGroup(group), dot(tree.colors[group]), name, size);
}

function showChosen(node, neighbors) {
  const count = muted(counted(neighbors.length, "neighbour"));
  show("chosen", [...card(node), element("hr", ""), count, ...nodeList(neighbors)]);
}

function showSelection(nodes, title, detail) {
  const facts = [counted(nodes.length, "node"), detail].filter(Boolean).join(", ");
  show("chosen", [
    element("b", "", title),
    element("div", "", muted(facts)),
    button("action", () => saveCsv(nodes), "Save as CSV"),
    element("hr", ""),
    ...nodeList(nodes),
  ]);
}

function showFound(words) {
  const results = search(words);
  if (!results.length) {
    show("found", words.trim() ? [muted("No node or group has these words.")] : []);
    return;
  }
  const groups = results.filter((result) => "group" in result).map(({ group }) => group);
  const nodes = results.filter((result) => "node" in result).map(({ node }) => node);
  const groupItems = groups.slice(0, MOST_LISTED_GROUPS).map(groupItem);
  const nodeItems = nodeList(nodes);
  // The first item is the one that Enter goes to.
  const items = "node" in results[0] ? [nodeItems.shift()] : [];
  items.push(...groupItems);
  if (nodes.length > 1) {
    const selectAll = () => goToNodes(nodes, `Search for “${words.trim()}”`);
    items.push(button("action", selectAll, `Select all ${counted(nodes.length, "node")}`));
  }
  show("found", [...items, ...nodeItems]);
}

function showTip(node, left, top) {
  show("tip", node < 0 ? [] : card(node));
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
