// What happens when the reader points, clicks, drags or types.

const PAUSE = 150; // milliseconds of rest after which the view is filled anew
const KEY_STEP = 80; // pixels by which an arrow key pans
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const BUTTON_OF_KEY = { "+": "closer", "=": "closer", "-": "farther", 0: "whole" };

let redrawTimer;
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

function redrawSoon() {
  document.body.ariaBusy = "true";
  clearTimeout(redrawTimer);
  const waitsForEndOfDrag = held.size > 0 && isSampled;
  if (!waitsForEndOfDrag) redrawTimer = setTimeout(redraw, PAUSE);
}

function onViewMoved() {
  isSampled = sampleHeavyLayers() || isSampled;
  redrawSoon();
  moveLabels();
  pointAt({});
}

// What a pointer is on: {node}, {group} for a name on the map, or {}. A group's name goes before the nodes under it.
function targetOf(event) {
  const reach = reachOf(event);
  const label = labelAt(...pixelOf(event), reach);
  if (label?.group !== undefined) return { group: label.group, span: label.span };
  const node = nodeAt(...pixelOf(event), reach);
  if (node >= 0) return { node };
  return label ? { node: label.node, span: label.span } : {};
}

function pointAt({ node = -1, span }, left, top) {
  showTip(node, left, top);
  byId("labels").querySelector(".pointed")?.classList.remove("pointed");
  span?.classList.add("pointed");
}

function onMapClick() {
  if (!press || hasDragged) return;
  const { node, group } = targetOf(press);
  if (group !== undefined) goToNamedGroup(group);
  else if (node !== undefined) openNode(node);
  else closeTrail();
}

// If the first half of a double click opened something, the second would land on whatever has taken its place.
function dropSecondClick(event) {
  if (event.detail > 1 && hasJustOpened) {
    event.stopPropagation();
    event.preventDefault();
  } else {
    hasJustOpened = false;
  }
}

function onKey(event) {
  const { key, target } = event;
  if (key === "Escape") {
    armLasso(false);
    closeTrail();
  }
  // The search box and the lists need these keys themselves, and the browser those with a modifier.
  if (target.closest("#search, #panel, #legend") || event.ctrlKey || event.metaKey || event.altKey) return;
  if (key in ARROWS) {
    camera.carry([0, 0], ARROWS[key].map((sign) => sign * KEY_STEP), 1);
  } else if (key in BUTTON_OF_KEY) {
    byId(BUTTON_OF_KEY[key]).click();
  } else if (key === "Enter" && target === byId("map")) {
    const node = nodeAt(...camera.freeMiddle, Infinity);
    if (node >= 0) openNode(node);
  } else {
    return;
  }
  event.preventDefault(); // or a notebook around the page would scroll
}

// A key cannot draw a loop, so for it the loop is the rim of the view.
function onLassoButton({ detail: clickCount }) {
  if (clickCount) armLasso(byId("lasso").ariaPressed !== "true");
  else selectInPlace(nodesInside(rimOfView()), "In view");
}

// In the capturing phase, so that the document hears of a click before its target does.
function listen(target, listeners) {
  for (const [name, listener] of Object.entries(listeners)) target.addEventListener(name, listener, true);
}

listen(byId("map"), gestureListeners);
listen(byId("map"), {
  pointermove: (event) => pointAt(event.buttons ? {} : targetOf(event), ...pixelOf(event)),
  pointerleave: () => pointAt({}),
  click: onMapClick,
});
listen(byId("loop"), lassoListeners);
listen(byId("search"), {
  input: ({ target }) => startSearch(target.value),
  keydown: ({ key, target, isComposing }) => key === "Enter" && !isComposing && goToFirstFound(target.value),
});
listen(document, { click: dropSecondClick, keydown: onKey });
byId("back").onclick = goBack;
byId("close").onclick = closeTrail;
byId("lasso").onclick = onLassoButton;
byId("closer").onclick = () => camera.carry(camera.freeMiddle, camera.freeMiddle, 2);
byId("farther").onclick = () => camera.carry(camera.freeMiddle, camera.freeMiddle, 1 / 2);
byId("whole").onclick = () => {
  byId("search").value = "";
  closeTrail();
  camera.showWhole();
};

showLegend();
camera.showWhole();
new ResizeObserver(() => camera.look(camera.x, camera.y, camera.zoom)).observe(byId("map"));
