// What the reader has opened, one after another, so that Back can return to each. The last of these stops is shown.
// A stop has the `nodes` that it lights, and `describe`, which makes its panel. That of a node also has `chosen`, and
// that of a search has `words`. One with an `id` is not added twice in a row.

let trail = [];
let hasJustOpened = false; // whether the latest click opened a stop

function showStop() {
  const stop = trail.at(-1);
  state.chosen = stop?.chosen ?? -1;
  state.lit = new Set(stop?.nodes.filter(isShown));
  const hadFocus = byId("panel").contains(document.activeElement);
  show("details", stop?.describe(stop) ?? []);
  byId("panel").hidden = !stop;
  byId("back").hidden = trail.length < 2;
  if (hadFocus && !stop) byId("map").focus({ preventScroll: true });
}

// `look` may move the camera to the new stop.
function openStop(stop, look) {
  const last = trail.at(-1);
  const focused = controlsOf("details").indexOf(document.activeElement);
  if (last) last.leftAt = { x: camera.x, y: camera.y, zoom: camera.zoom, scroll: byId("panel").scrollTop, focused };
  const isOpenAlready = stop.id !== undefined && stop.id === last?.id;
  if (!isOpenAlready) trail.push(stop);
  hasJustOpened = true;
  showStop();
  byId("panel").scrollTop = 0;
  if (focused >= 0) byId("back").focus({ preventScroll: true });
  look?.();
  redraw();
}

function goBack() {
  trail.pop();
  const { x, y, zoom, scroll, focused } = trail.at(-1).leftAt;
  showStop();
  byId("panel").scrollTop = scroll;
  (controlsOf("details")[focused] ?? byId("panel")).focus({ preventScroll: true });
  camera.look(x, y, zoom);
  redraw();
}

function closeTrail() {
  trail = [];
  showStop();
  redraw();
}

// A search stays, since it also lists what is hidden.
function dropHiddenStops() {
  const isInSight = (stop) => ("chosen" in stop ? isShown(stop.chosen) : stop.nodes.some(isShown));
  trail = trail.filter((stop) => "words" in stop || isInSight(stop));
  showStop();
}

// If all of these nodes are hidden, show them.
function reveal(nodes) {
  if (nodes.some(isShown)) return;
  for (const name of nodes.flatMap(switchesOf)) state.hidden.delete(name);
}

function openNode(node, look) {
  const neighbors = neighborsOf(node);
  openStop({ id: `node ${node}`, chosen: node, neighbors, nodes: [node, ...neighbors], describe: nodePanel }, look);
}

function goToNode(node) {
  reveal([node]);
  showTree();
  openNode(node, () => lookAtNode(node));
}

// Beside its `nodes`, a selection has a `title`, and may have `facts` and `typical` members.
function goToSelection(selection) {
  reveal(selection.nodes);
  showTree();
  openStop({ ...selection, describe: selectionPanel }, () => lookAtNodes(selection.nodes.filter(isShown)));
}

function selectInPlace(nodes, title) {
  if (nodes.length) openStop({ nodes, title, describe: selectionPanel });
}

function goToGroup(group) {
  for (const above of lineageOf(tree.parents[group])) expanded.add(above);
  const nodes = membersOf([group]);
  const typical = tree.rows?.[group].members;
  goToSelection({ id: `group ${group}`, nodes, title: tree.names[group], facts: factsOfGroup(group), typical });
}

// The names on the map may be of the caller's own groups, which the tree need not have.
function goToNamedGroup(named) {
  const nodes = membersOf([named], groupLabels);
  const title = groupLabels.names[named];
  const isTheSame = (group) => tree.names[group] === title && tree.sizes[group] === nodes.length;
  const group = lineageOf(tree.leaves[nodes[0]]).find(isTheSame);
  if (group === undefined) goToSelection({ id: `name ${named}`, nodes, title });
  else goToGroup(group);
}

// A search begins a new trail. The map follows when the typing pauses.
function startSearch(words) {
  const found = search(words);
  const nodes = found.nodes.length ? found.nodes : membersOf(found.groups);
  trail = words.trim() ? [{ words: words.trim(), found, nodes, describe: searchPanel }] : [];
  showStop();
  byId("panel").scrollTop = 0;
  redrawSoon();
}

function goToFirstFound(words) {
  startSearch(words);
  if (!trail.length) return;
  const { nodes, groups, isNodeFirst } = trail[0].found;
  if (isNodeFirst) goToNode(nodes[0]);
  else if (groups.length) goToGroup(groups[0]);
}
