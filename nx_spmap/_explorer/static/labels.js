// The names on the map. As one zooms, coarse groups open into finer ones, and the finest into their nodes.

const MOST_LABELS = 150;
const MOST_TRIES = 4000;
const CROWD = 500; // with more nodes in view, many labels of nodes would hide the map
const LABELS_OVER_A_CROWD = 35;
const GROUP_SHARE = 0.14; // of the view that the names of groups may cover
const OPENING_WIDTH = 90; // pixels across a group, from which on it opens
const ZOOM_PER_LEVEL = 1.3; // and it waits for this much more zoom than its parent, so that the levels come in turn
const WIDEST_LABEL = 260; // pixels; hover tells the rest
const LARGEST_TYPE = 19; // pixels, for the largest coarse group; a narrow map has less
const MOST_LINES = 3;
const FEWEST_IN_VIEW = 10; // members, for a group to be named although its middle is out of view

const childrenOnMap = groupLabels && listChildren(groupLabels);
const isNested = groupLabels?.parents.some((parent) => parent >= 0);
const NODE_ZOOM = isNested ? 3 : 1.2; // from which on nodes are named beside groups
const ruler = document.createElement("canvas").getContext("2d");

let placed = [];

const widthOf = (group) => 2 * groupLabels.radii[group] * camera.scale;

// The groups to name at this zoom, each with its depth below the coarse ones. Those come first, and then the largest.
function groupsToName() {
  const named = [];
  function visit(group, depth, heading) {
    const children = childrenOnMap.get(group);
    if (groupLabels.isGiant[group]) {
      for (const child of children) visit(child, 0);
      return;
    }
    const isClose = camera.zoom >= ZOOM_PER_LEVEL ** (depth + 1) && widthOf(group) >= OPENING_WIDTH;
    const isOpen = isClose && children.length > 0;
    // A coarse name stays as the heading of its parts, until its group is too large to be seen as one.
    const isHeading = depth === 0 && widthOf(group) < 0.6 * Math.min(camera.width, camera.height);
    const repeatsHeading = groupLabels.names[group] === heading;
    if ((!isOpen || isHeading) && !repeatsHeading) named.push({ group, depth });
    if (isOpen) for (const child of children) visit(child, depth + 1, isHeading ? groupLabels.names[group] : heading);
  }
  for (const group of childrenOnMap.get(-1)) visit(group, 0);
  const rank = ({ group, depth }) => groupLabels.sizes[group] * (depth ? 1 : 3);
  return named.sort((a, b) => rank(b) - rank(a));
}

// A request is a text that would be written at one place of a node, if there is space.
function request(requests, node, text, style) {
  if (!text || !isShown(node)) return;
  eachCopy(node, camera.box(0), (x, y) => requests.push({ node, text, x, y, ...style }));
}

// For each group, the markers of its members that are in view and not faded.
function markersOfGroups() {
  const box = camera.box(0);
  const markers = Array.from(groupLabels.parents, () => []);
  drawn.node.forEach((node, at) => {
    if (isFaded(node) || !holds(box, drawn.x[at], drawn.y[at])) return;
    for (let group = groupLabels.leaves[node]; group >= 0; group = groupLabels.parents[group]) markers[group].push(at);
  });
  return markers;
}

// The node and the place of the marker that is nearest to the median of them all.
function middleOf(markers) {
  const medianX = quantile(markers.map((at) => drawn.x[at]), 0.5);
  const medianY = quantile(markers.map((at) => drawn.y[at]), 0.5);
  const distanceOf = (at) => Math.hypot(drawn.x[at] - medianX, drawn.y[at] - medianY);
  const middle = markers.reduce((best, at) => (distanceOf(at) < distanceOf(best) ? at : best));
  return { node: drawn.node[middle], x: drawn.x[middle], y: drawn.y[middle] };
}

function groupRequests() {
  const requests = [];
  if (!groupLabels || state.chosen >= 0) return requests;
  const largestCoarse = greatest(groupLabels.sizes.filter((_, group) => !groupLabels.isGiant[group]));
  const largestType = Math.min(Math.max(Math.round(camera.width / 32), 16), LARGEST_TYPE);
  const markers = markersOfGroups();
  for (const { group, depth } of groupsToName()) {
    const text = groupLabels.names[group];
    const anchor = groupLabels.anchors[group];
    const coarseSize = largestType - Math.round(4 * (1 - Math.sqrt(groupLabels.sizes[group] / largestCoarse)));
    const style = {
      group,
      kind: depth ? "fine" : "coarse",
      weight: depth ? "normal" : "bold",
      typeSize: depth ? 13 : coarseSize,
      color: groupLabels.colors[group],
    };
    const countBefore = requests.length;
    if (!isFaded(anchor)) request(requests, anchor, text, style);
    // The middle of a group may be out of view, or hidden, while much of the rest is seen.
    const needsOtherAnchor = requests.length === countBefore && markers[group].length >= FEWEST_IN_VIEW;
    if (text && needsOtherAnchor) requests.push({ text, ...middleOf(markers[group]), ...style });
  }
  return requests;
}

function nodeRequests(hasGroupNames) {
  const requests = [];
  const style = { kind: "node", weight: "normal", typeSize: isNested ? 11 : 12 };
  if (state.chosen >= 0) {
    for (const node of state.lit) {
      const emphasis = node === state.chosen ? { weight: "bold", typeSize: 13 } : {};
      request(requests, node, labelOf(node) || names[node], { ...style, ...emphasis });
    }
    return requests.slice(0, MOST_TRIES);
  }
  if (hasGroupNames && camera.zoom < NODE_ZOOM) return requests;

  const isCrowded = hasGroupNames && drawn.node.length > CROWD;
  for (let node = 0; node < nodeCount && requests.length < MOST_TRIES; node++) {
    const leaf = isCrowded ? groupLabels.leaves[node] : -1;
    const waitsForItsGroup = isCrowded && (leaf < 0 || widthOf(leaf) < 2 * OPENING_WIDTH);
    if (!waitsForItsGroup && !isFaded(node)) request(requests, node, labelOf(node), style);
  }
  return requests;
}

const lineHeightOf = (typeSize) => Math.round(1.35 * typeSize);
const linesOf = (text) => shortened(text, 300).split("\n").slice(0, MOST_LINES);

// The boxes that a label may take: above, below or beside its node, and for a group first of all right on it.
function spotsFor({ node, text, kind, weight, typeSize, x, y }, widest) {
  ruler.font = `${weight} ${typeSize}px system-ui, sans-serif`;
  const lines = linesOf(text);
  const textWidth = greatest(lines.map((line) => ruler.measureText(line).width));
  const width = Math.min(textWidth, widest) + 6;
  const height = lineHeightOf(typeSize) * lines.length;
  const gap = diameterOf(node) / 2 + 1;
  const [nodeLeft, nodeTop] = camera.toScreen(x, y);
  // The name of a group near the rim of the view slides into it.
  const slidIn = Math.min(Math.max(-width / 2, -nodeLeft), camera.width - width - nodeLeft - 0.01);
  const centered = kind === "node" ? -width / 2 : slidIn;
  const on = [centered, -height / 2];
  const above = [centered, -gap - height];
  const below = [centered, gap];
  const atRight = [gap, -height / 2];
  const atLeft = [-gap - width, -height / 2];
  const underHeading = [centered, lineHeightOf(LARGEST_TYPE) / 2 + 1];
  const shifts = kind === "node" ? [above, below, atRight, atLeft] : [on, above, below, underHeading];
  return shifts.map(([dx, dy]) => {
    const left = nodeLeft + dx;
    const top = nodeTop + dy;
    return { dx, dy, left, top, right: left + width, bottom: top + height, area: width * height };
  });
}

const overlap = (a, b) => a.left < b.right && a.right > b.left && a.top < b.bottom && a.bottom > b.top;
const missesAll = (spot, boxes) => !boxes.some((box) => overlap(spot, box));
const isInView = (spot) =>
  spot.left >= 0 && spot.top >= 0 && spot.right <= camera.width && spot.bottom <= camera.height;

function boxOfMarker(at) {
  const [left, top] = camera.toScreen(drawn.x[at], drawn.y[at]);
  const radius = drawn.size[at] / 2 - 1;
  return { left: left - radius, right: left + radius, top: top - radius, bottom: top + radius };
}

// The boxes of the markers that labels should keep off. In a crowd they cannot.
function markerBoxes() {
  const avoided = [...drawn.node.keys()].filter((at) => !isFaded(drawn.node[at]));
  if (avoided.length > CROWD) return [];
  return avoided.map(boxOfMarker);
}

function placeLabels() {
  const taken = ["search", "panel", "buttons", "note"].map((id) => boxOnMap(byId(id)));
  drawn.node.forEach((node, at) => node === state.chosen && taken.push(boxOfMarker(at)));
  const widest = Math.min(WIDEST_LABEL, 0.8 * camera.freeWidth);
  const freeSpotsFor = (wanted) => spotsFor(wanted, widest).filter((spot) => isInView(spot) && missesAll(spot, taken));
  placed = [];
  function place(wanted, spot) {
    taken.push(spot);
    placed.push({ ...wanted, ...spot, span: labelElement(wanted, widest) });
  }

  let freeArea = GROUP_SHARE * camera.width * camera.height;
  for (const wanted of groupRequests()) {
    if (freeArea <= 0) break;
    const [spot] = freeSpotsFor(wanted);
    if (!spot) continue;
    place(wanted, spot);
    freeArea -= spot.area;
  }

  const markers = markerBoxes();
  const isCrowded = drawn.node.length > CROWD && state.chosen < 0;
  const most = placed.length + (isCrowded ? LABELS_OVER_A_CROWD : MOST_LABELS);
  freeArea += GROUP_SHARE * camera.width * camera.height;
  for (const wanted of nodeRequests(placed.length > 0)) {
    if (placed.length >= most || freeArea <= 0) break;
    const free = freeSpotsFor(wanted);
    const spot = free.find((spot) => missesAll(spot, markers)) ?? free[0];
    if (!spot) continue;
    place(wanted, spot);
    freeArea -= spot.area;
  }
  byId("labels").replaceChildren(...placed.map(({ span }) => span));
  moveLabels();
}

function labelElement({ text, kind, weight, typeSize, color }, widest) {
  const span = element("span", kind, linesOf(text).join("\n"));
  span.style.font = `${weight} ${typeSize}px/${lineHeightOf(typeSize)}px system-ui, sans-serif`;
  span.style.maxWidth = `${widest}px`;
  if (color !== undefined) span.style.color = css(color);
  return span;
}

// The placed label under a pixel. A line of type is thin, so it counts as reaching this far from its middle.
function labelAt(left, top, reach) {
  const within = (reach) =>
    placed.find(({ span }) => {
      const box = boxOnMap(span);
      const offMiddle = Math.abs(top - (box.top + box.bottom) / 2);
      return left >= box.left && left <= box.right && offMiddle <= Math.max((box.bottom - box.top) / 2, reach);
    });
  return within(0) ?? within(reach);
}

function moveLabels() {
  for (const { x, y, dx, dy, span } of placed) {
    const [left, top] = camera.toScreen(x, y);
    span.style.translate = `${Math.round(left + dx)}px ${Math.round(top + dy)}px`;
  }
}
