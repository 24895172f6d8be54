// What happens when the reader points, clicks, drags or types.

const PAUSE = 150; // milliseconds of rest after which the view is filled anew
const CLICK_SLACK = 4; // pixels; a pointer that moves farther is dragging

let redrawTimer;
let press; // the event that began the present click or drag
let isSampled = false; // whether a sample stands in for a heavy layer

function redraw() {
  clearTimeout(redrawTimer);
  isSampled = false;
  drawNodes();
  showNote(drawEdges());
  showSizeKeys();
  placeLabels();
  document.body.ariaBusy = "false";
}

function onViewMoved() {
  document.body.ariaBusy = "true";
  clearTimeout(redrawTimer);
  isSampled = sampleHeavyLayers() || isSampled;
  const waitsForEndOfDrag = press && isSampled;
  if (!waitsForEndOfDrag) redrawTimer = setTimeout(redraw, PAUSE);
  // The two ranges change one after the other, and the camera needs both.
  queueMicrotask(() => {
    camera.follow();
    moveLabels();
  });
  show("tip", []);
}

function light(chosen, nodes) {
  state.chosen = chosen;
  state.lit = new Set(nodes);
  show("found", []);
  redraw();
}

function clearChoice() {
  show("chosen", []);
  light(-1, []);
}

function choose(node) {
  const neighbors = neighborsOf(node);
  showChosen(node, neighbors);
  light(node, [node, ...neighbors]);
}

function select(nodes, title, detail) {
  if (!nodes.length) return clearChoice();
  showSelection(nodes, title, detail);
  light(-1, nodes);
}

function reveal(nodes) {
  for (const name of nodes.flatMap(switchesOf)) state.hidden.delete(name);
  showTree();
}

function goToNode(node) {
  reveal([node]);
  lookAtNode(node);
  choose(node);
}

function goToNodes(nodes, title, detail) {
  reveal(nodes);
  lookAtNodes(nodes);
  select(nodes, title, detail);
}

function goToGroup(group) {
  for (let above = tree.parents[group]; above >= 0; above = tree.parents[above]) expanded.add(above);
  goToNodes(membersOf(group), pathTo(group), tree.details[group]);
}

function goToFirstFound() {
  const [first] = search(byId("search").value);
  if (!first) return;
  if ("node" in first) goToNode(first.node);
  else goToGroup(first.group);
}

function onRelease({ type, x, y }) {
  const isClick = type === "pointerup" && press && Math.hypot(x - press.x, y - press.y) < CLICK_SLACK;
  press = undefined;
  if (isClick) {
    const node = nodeAt(x, y);
    if (node >= 0) choose(node);
    else clearChoice();
  } else if (isSampled) {
    onViewMoved();
  }
}

function onKey({ key }) {
  if (key !== "Escape") return;
  armLasso(false);
  clearChoice();
}

// In the capturing phase, since Bokeh stops some events.
function listen(target, listeners) {
  for (const [name, listener] of Object.entries(listeners)) target.addEventListener(name, listener, true);
}

listen(byId("map"), {
  pointerdown: (event) => (press = event),
  pointermove: ({ x, y, buttons }) => showTip(buttons ? -1 : nodeAt(x, y), x, y),
  pointerleave: () => show("tip", []),
});
listen(byId("loop"), lassoListeners);
listen(byId("search"), {
  input: ({ target }) => showFound(target.value),
  keydown: ({ key }) => key === "Enter" && goToFirstFound(),
});
listen(document, { pointerup: onRelease, pointercancel: onRelease, keydown: onKey });
byId("lasso").onclick = () => armLasso(byId("lasso").ariaPressed !== "true");
byId("closer").onclick = () => camera.look(camera.x, camera.y, camera.zoom * 2);
byId("farther").onclick = () => camera.look(camera.x, camera.y, camera.zoom / 2);
byId("whole").onclick = () => {
  camera.showWhole();
  clearChoice();
};

showLegend();
for (const range of [xRange, yRange]) range.change.connect(onViewMoved);
camera.showWhole();
new ResizeObserver(() => camera.look(camera.x, camera.y, camera.zoom)).observe(byId("map"));
