// The map's data, and what the reader has hidden or chosen. Node 0 is the most important.

const ARRAYS = {
  float32: Float32Array,
  float64: Float64Array,
  int32: Int32Array,
  uint32: Uint32Array,
  uint8: Uint8Array,
};
const LABEL_IS_NAME = 1;
const LABEL_IS_TEXT = 2;

function unpack(key, value) {
  if (!value?.packed) return value;
  const text = atob(value.bytes);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new ARRAYS[value.packed](bytes.buffer);
}

// Long texts come as the bytes of compressed JSON.
function inflate(value) {
  if (!(value instanceof Uint8Array)) return value;
  const stream = new Blob([value]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent, unpack);
const { names, labels, facts } = await inflate(data.words);
const texts = await inflate(data.texts);
const { edges, groupLabels, period, scores, tree } = data;
const nodeCount = data.x.length;

const state = {
  hidden: new Set(), // the switches of the legend that are off
  chosen: -1, // the node that was clicked
  lit: new Set(), // that node and its neighbours, a selection, or what a search found; all other nodes fade
};

// A node's switches are its finest group, "noise", or "ungrouped".
function switchesOf(node) {
  const leaf = tree.isLegend ? tree.leaves[node] : -1;
  if (leaf < 0) return [data.noise[node] ? "noise" : "ungrouped"];
  return data.noise[node] ? [leaf, "noise"] : [leaf];
}

const isShown = (node) => !state.hidden.size || !switchesOf(node).some((name) => state.hidden.has(name));
const isFaded = (node) => state.lit.size > 0 && !state.lit.has(node);

function labelOf(node) {
  if (labels[node] === LABEL_IS_NAME) return names[node];
  if (labels[node] === LABEL_IS_TEXT) return texts[node];
  return labels[node] || "";
}

function neighborsOf(node) {
  const neighbors = [];
  for (let at = edges.ends.indexOf(node); at >= 0; at = edges.ends.indexOf(node, at + 1)) {
    const otherEnd = at ^ 1;
    neighbors.push(edges.ends[otherEnd]);
  }
  return neighbors.sort((a, b) => a - b);
}

function nodesWhere(test) {
  const nodes = [];
  for (let node = 0; node < nodeCount; node++) if (test(node)) nodes.push(node);
  return nodes;
}

// The children of each group of a tree. Those of -1 are the coarsest groups.
function listChildren({ parents }) {
  const children = new Map([[-1, []]]);
  parents.forEach((parent, group) => {
    children.set(group, []);
    children.get(parent).push(group);
  });
  return children;
}

const childrenInTree = listChildren(tree);

function leavesOf(group) {
  const children = childrenInTree.get(group);
  return children.length ? children.flatMap(leavesOf) : [group];
}

// A group and those above it, from the coarsest down.
function lineageOf(group) {
  const lineage = [];
  for (let at = group; at >= 0; at = tree.parents[at]) lineage.unshift(at);
  return lineage;
}

// The nodes in any of these groups, which are those of `tree` or of `groupLabels`.
function membersOf(groups, { parents, leaves } = tree) {
  const isInside = new Uint8Array(parents.length);
  for (const group of groups) isInside[group] = 1;
  // A parent comes before its children.
  parents.forEach((parent, group) => (isInside[group] ||= isInside[parent]));
  return nodesWhere((node) => isInside[leaves[node]]);
}

// Of a name such as "3 (Myriel)", the label does not count.
function wordsOfName(name) {
  const withoutLabel = name.replace(/^\d+ \((.*)\)$/s, "$1");
  return withoutLabel.toLowerCase().split(/[\s,]+/);
}

// The names of the groups down to this one, cut to what adds a word. A giant's name only lists its families.
function pathTo(group) {
  const path = [];
  const told = new Set();
  for (const step of lineageOf(group).filter((step) => !tree.isGiant[step])) {
    const phrases = texts ? tree.names[step].split(", ") : [tree.names[step]];
    const news = phrases.filter((phrase) => !path.length || wordsOfName(phrase).some((word) => !told.has(word)));
    if (news.length) path.push(news.join(", "));
    for (const word of news.flatMap(wordsOfName)) told.add(word);
  }
  return path.join(" › ");
}
