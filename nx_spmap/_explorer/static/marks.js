// Hand Bokeh the nodes and edges that are in view, and a little beyond, so that a drag shows no bare rim.

const MARGIN = 0.25; // of the view
const EASY_NODES = 10000; // beyond so many, a node is not drawn on a cell of pixels that has one already
const CELL = 2; // pixels
// More than these at a time would make the page lag.
const MOST_EDGES = 20000;
const MOST_ARROWS = 4000;
const MOST_MOVING = 5000;
const EDGE_SHARE = 0.05; // of the view that edges may cover, counted at full opacity
const EDGE_GREY = 0x595959ff;
const FADED = 0.12; // opacity
const TINTED = 4; // an edge's flag; 1 and 2 are arrows at its two ends

let drawn = { node: [], x: [], y: [], size: [] };
const usualDiameter = quantile(data.diameters, 0.5) || 1;

// Colours are numbers of the form 0xRRGGBBAA.
const opacityOf = (color) => (color % 256) / 255;
const setOpacity = (color, opacity) => color - (color % 256) + Math.round(255 * opacity);
const fade = (color, share) => setOpacity(color, share * opacityOf(color));

// Nodes grow more slowly than the map, so that a zoom parts them.
function zoomedDiameter(diameter) {
  const growth = (camera.zoom * Math.min(camera.wholeScale / 600, 1.5)) ** 0.7;
  const mostGrowth = Math.max(11 / usualDiameter, 1.2);
  return diameter && Math.max(diameter * Math.min(growth, mostGrowth), CELL);
}

function diameterOf(node) {
  const diameter = zoomedDiameter(data.diameters[node]);
  if (node === state.chosen) return Math.max(diameter, 12);
  // Lit nodes must stand out from the faded ones, and the fewer they are, the larger they may be.
  return state.lit.has(node) ? Math.max(diameter, Math.min(70 / Math.sqrt(state.lit.size), 7)) : diameter;
}

function fill(layer, columns) {
  model(layer).data = columns;
}

// While the view moves, a sample stands in for a layer that would be slow to paint. Tells whether any was.
function sampleHeavyLayers() {
  const heavy = ["nodes", "edges"].filter((layer) => model(layer).data.x.length > MOST_MOVING);
  for (const layer of heavy) {
    const columns = model(layer).data;
    const step = Math.ceil(columns.x.length / MOST_MOVING);
    const sample = {};
    for (const [title, values] of Object.entries(columns)) sample[title] = values.filter((_, at) => at % step === 0);
    fill(layer, sample);
  }
  return heavy.length > 0;
}

// The markers in the order in which they are painted: noise underneath, and lit nodes on top.
function markersInView() {
  const box = camera.box(MARGIN);
  const cellsPerUnit = camera.scale / CELL;
  const rows = Math.ceil((box.top - box.bottom) * cellsPerUnit) + 1;
  const columns = Math.ceil((box.right - box.left) * cellsPerUnit) + 1;
  const coveredUpTo = new Uint8Array(rows * columns); // one more than the highest layer that is drawn on each cell
  const layers = [[], [], []];
  let count = 0;
  for (let node = 0; node < nodeCount; node++) {
    if (!isShown(node)) continue;
    let layer = data.noise[node] ? 0 : 1;
    if (state.lit.has(node)) layer = 2;
    eachCopy(node, box, (x, y) => {
      const cell = Math.floor((x - box.left) * cellsPerUnit) * rows + Math.floor((y - box.bottom) * cellsPerUnit);
      const isCovered = coveredUpTo[cell] > layer;
      if (count < EASY_NODES || !isCovered) layers[layer].push({ node, x, y, size: diameterOf(node) });
      if (!isCovered) coveredUpTo[cell] = layer + 1;
      count++;
    });
  }
  return layers.flat();
}

function drawNodes() {
  const markers = markersInView();
  const column = (title) => markers.map((marker) => marker[title]);
  drawn = { node: column("node"), x: column("x"), y: column("y"), size: column("size") };
  const color = drawn.node.map((node) => fade(data.colors[node], isFaded(node) ? FADED : 1));
  const rim = drawn.size.map((size) => (size > 5 ? 0.8 : 0));
  fill("nodes", { x: drawn.x, y: drawn.y, size: drawn.size, color, rim });
}

function isEdgeWanted(head, tail) {
  if (state.chosen >= 0) return head === state.chosen || tail === state.chosen;
  return data.showEdges && !isFaded(head) && !isFaded(tail);
}

// The edges with an end in view, the most prominent first. Each line runs from the edge's head by (dx, dy).
function linesInView() {
  const box = camera.box(MARGIN);
  const lines = [];
  for (let edge = 0; edge < edges.opacities.length && lines.length < MOST_EDGES; edge++) {
    const head = edges.ends[2 * edge];
    const tail = edges.ends[2 * edge + 1];
    if (!edges.opacities[edge] || !isEdgeWanted(head, tail) || !isShown(head) || !isShown(tail)) continue;
    const [dx, dy] = stepBetween(head, tail);
    eachCopy(head, box, (x, y) => lines.push({ edge, x, y, dx, dy }));
    eachCopy(tail, box, (x, y) => {
      const isListed = holds(box, x - dx, y - dy);
      if (!isListed) lines.push({ edge, x: x - dx, y: y - dy, dx, dy });
    });
  }
  return lines;
}

// The opacity of the most prominent edge, at which the lines use up their share of the view.
function highestOpacity(lines, widths) {
  let ink = 0;
  lines.forEach(({ edge, dx, dy }, at) => {
    const length = Math.min(Math.hypot(dx, dy) * camera.scale, camera.width);
    ink += (edges.opacities[edge] / 255) * widths[at] * length;
  });
  const viewArea = camera.width * camera.height * (1 + 2 * MARGIN) ** 2;
  const mapArea = period ? Infinity : camera.scale ** 2;
  const litShare = state.chosen < 0 && state.lit.size ? state.lit.size / nodeCount : 1;
  return Math.min((EDGE_SHARE * Math.min(viewArea, litShare * mapArea)) / (ink || 1), 0.8);
}

// Returns how many lines were drawn.
function drawEdges() {
  const lines = linesInView();
  const leastWidth = state.chosen >= 0 ? 1.2 : 0.6;
  const size = lines.map(({ edge }) => edges.widths[edge] && Math.max(edges.widths[edge] / 10, leastWidth));
  const highest = highestOpacity(lines, size);
  const color = lines.map(({ edge }) => {
    const opacity = state.chosen >= 0 ? Math.min(highest, 0.6) : (highest * edges.opacities[edge]) / 255;
    const hue = edges.flags[edge] & TINTED ? data.colors[edges.ends[2 * edge]] : EDGE_GREY;
    return fade(hue, Math.max(opacity, 0.025));
  });
  fill("edges", {
    x: lines.map((line) => line.x),
    y: lines.map((line) => line.y),
    x1: lines.map((line) => line.x + line.dx),
    y1: lines.map((line) => line.y + line.dy),
    size,
    color,
  });
  drawArrows(lines.length > MOST_ARROWS ? [] : lines, size, color);
  return lines.length;
}

function drawArrows(lines, widths, colors) {
  const heads = { x: [], y: [], size: [], angle: [], color: [] };
  lines.forEach(({ edge, x, y, dx, dy }, at) => {
    for (const end of [0, 1]) {
      const hasArrow = edges.flags[edge] & (1 << end);
      if (!hasArrow) continue;
      const size = 4 + 2.5 * Math.sqrt(widths[at]);
      const direction = Math.atan2(dy, dx) + (end ? 0 : Math.PI);
      const setback = (diameterOf(edges.ends[2 * edge + end]) / 2 + 0.58 * size) / camera.scale;
      heads.x.push(x + end * dx - setback * Math.cos(direction));
      heads.y.push(y + end * dy - setback * Math.sin(direction));
      heads.size.push(size);
      heads.angle.push(direction - Math.PI / 2);
      heads.color.push(setOpacity(colors[at], Math.sqrt(opacityOf(colors[at]))));
    }
  });
  fill("arrows", heads);
}

// The drawn node under a pixel, or -1. A small one counts as having a radius of `reach`.
function nodeAt(left, top, reach) {
  const [x, y] = camera.toMap(left, top);
  let nearest = -1;
  let leastSquared = Infinity;
  drawn.node.forEach((node, at) => {
    const squared = ((drawn.x[at] - x) ** 2 + (drawn.y[at] - y) ** 2) * camera.scale ** 2;
    const radius = Math.max(drawn.size[at] / 2 + 1, reach);
    if (squared <= leastSquared && squared < radius ** 2) {
      nearest = node;
      leastSquared = squared;
    }
  });
  return nearest;
}
