// Search the nodes' names, labels and texts, and the names of the groups.

const WHOLE = 0;
const START = 1;
const WITHIN = 2;
const ABSENT = 3;

let lowerTexts; // made at the first search

function matchOf(lowerText, wanted) {
  if (lowerText === wanted) return WHOLE;
  if (lowerText.startsWith(wanted)) return START;
  return lowerText.includes(wanted) ? WITHIN : ABSENT;
}

// Each result is {node} or {group}. Whole names come first, then the groups, and then the other nodes.
function search(words) {
  const wanted = words.trim().toLowerCase();
  if (!wanted) return [];
  lowerTexts ??= texts?.map((text) => text.toLowerCase());

  const nodes = [[], [], [], []];
  for (let node = 0; node < nodeCount; node++) {
    let match = matchOf(names[node].toLowerCase(), wanted);
    if (typeof labels[node] === "string") match = Math.min(match, matchOf(labels[node].toLowerCase(), wanted));
    if (texts) match = Math.min(match, matchOf(lowerTexts[node], wanted));
    if (match !== ABSENT) nodes[match].push({ node });
  }

  const groups = [[], [], [], []];
  tree.names.forEach((name, group) => {
    // A giant is named after its families, which are the better result.
    if (!tree.isGiant[group]) groups[matchOf(name.toLowerCase(), wanted)].push({ group });
  });
  const bySize = (a, b) => tree.sizes[b.group] - tree.sizes[a.group];
  const otherGroups = [...groups[START], ...groups[WITHIN]].sort(bySize);
  return [nodes[WHOLE], groups[WHOLE].sort(bySize), otherGroups, nodes[START], nodes[WITHIN]].flat();
}
