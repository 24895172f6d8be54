// What the reader's hands do.

const PAUSE = 150; // milliseconds of rest after which the view is filled anew
const CLICK_SLACK = 4; // pixels; a pointer that moves farther is dragging

let resting,
  pressed,
  isLightened = false;

function redraw() {
  clearTimeout(resting);
  isLightened = false;
  drawNodes();
  showNote(drawEdges());
  placeLabels();
  document.body.ariaBusy = "false";
}

function moved() {
  document.body.ariaBusy = "true";
  clearTimeout(resting);
  isLightened = lighten() || isLightened;
  if (!(pressed && isLightened)) resting = setTimeout(redraw, PAUSE); // a heavy view waits for the drag's end
  queueMicrotask(() => (camera.follow(), moveLabels())); // once both ranges have changed
  show("tip", []);
}

function choose(node) {
  const neighbors = node < 0 ? [] : neighborsOf(node);
  Object.assign(state, { chosen: node, lit: new Set(node < 0 ? [] : [node, ...neighbors]) });
  show("found", []);
  show(
    "chosen",
    node < 0
      ? []
      : [...card(node), element("hr", ""), muted(counted(neighbors.length, "neighbour")), ...nodeList(neighbors, goTo)],
  );
  redraw();
}

// Centre the node, close enough to tell it from the others and to see most of its neighbours.
function goTo(node) {
  for (const name of switchesOf(node)) state.hidden.delete(name);
  showLegend(redraw);
  const reaches = neighborsOf(node)
    .map((other) => Math.hypot(...stepBetween(node, other)))
    .sort((a, b) => a - b);
  const reach = Math.max(reaches[Math.floor(0.7 * reaches.length)] ?? 0, 2 / Math.sqrt(data.x.length));
  const [x, y] = [camera.x + shortWay(data.x[node] - camera.x, 0), camera.y + shortWay(data.y[node] - camera.y, 1)];
  camera.look(x, y, Math.max(0.4 / reach, 1.5));
  choose(node);
}

function released({ type, x, y }) {
  const isClick = type === "pointerup" && pressed && Math.hypot(x - pressed.x, y - pressed.y) < CLICK_SLACK;
  pressed = undefined;
  if (isClick) choose(nodeAt(x, y));
  else if (isLightened) moved();
}

function listen(target, listeners) {
  for (const [name, listener] of Object.entries(listeners)) target.addEventListener(name, listener, true);
}

listen(byId("map"), {
  pointerdown: (event) => (pressed = event),
  pointermove: ({ x, y, buttons }) => showTip(buttons ? -1 : nodeAt(x, y), x, y),
  pointerleave: () => show("tip", []),
});
listen(byId("search"), {
  input: ({ target: { value } }) => {
    const found = search(value);
    show("found", found.length || !value.trim() ? nodeList(found, goTo) : [muted("No node has that name.")]);
  },
  keydown: ({ key }) => key === "Enter" && search(byId("search").value).slice(0, 1).forEach(goTo),
});
listen(document, {
  pointerup: released,
  pointercancel: released,
  keydown: ({ key }) => key === "Escape" && choose(-1),
});
byId("closer").onclick = () => camera.look(camera.x, camera.y, camera.zoom * 2);
byId("farther").onclick = () => camera.look(camera.x, camera.y, camera.zoom / 2);
byId("whole").onclick = () => (camera.showWhole(), choose(-1));

showLegend(redraw);
for (const range of [across, up]) range.change.connect(moved);
camera.showWhole();
new ResizeObserver(() => camera.look(camera.x, camera.y, camera.zoom)).observe(byId("map"));
