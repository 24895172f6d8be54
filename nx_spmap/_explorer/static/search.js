// Search the nodes' names, labels and texts, and the names of the groups.

const WHOLE = 0;
const START = 1;
const WITHIN = 2;
const ABSENT = 3;

let searchedTexts; // those of each node, made at the first search

// Case, the spaces between words, and the way in which an accent is encoded make no difference.
const plainForm = (text) => text.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();

function searchedTextsOf(node) {
  const own = [names[node], labels[node], texts?.[node]];
  return own.filter((text) => typeof text === "string").map(plainForm);
}

function matchOf(text, wanted) {
  if (!wanted || !text.includes(wanted)) return ABSENT;
  if (text === wanted) return WHOLE;
  return text.startsWith(wanted) ? START : WITHIN;
}

// The nodes and the groups that match, each with the best first. Only a node that matches wholly goes before a group.
function search(words) {
  const wanted = plainForm(words);
  searchedTexts ??= names.map((_, node) => searchedTextsOf(node));

  const nodes = [[], [], [], []];
  searchedTexts.forEach((own, node) => nodes[Math.min(...own.map((text) => matchOf(text, wanted)))].push(node));

  const groups = [[], [], [], []];
  tree.names.forEach((name, group) => {
    // A giant is named after its families, which are the better result.
    if (!tree.isGiant[group]) groups[matchOf(plainForm(name), wanted)].push(group);
  });
  const bySize = (a, b) => tree.sizes[b] - tree.sizes[a];
  const foundGroups = [...groups[WHOLE].sort(bySize), ...[...groups[START], ...groups[WITHIN]].sort(bySize)];
  const foundNodes = nodes.slice(0, ABSENT).flat();
  const isNodeFirst = (foundGroups.length ? nodes[WHOLE] : foundNodes).length > 0;
  return { nodes: foundNodes, groups: foundGroups, isNodeFirst };
}
