// Which part of the map is in view. The map's longer side is 1, and `scale` is the pixels for each unit.

// The limits of the zoom, of which 1 shows the whole map.
const CLOSEST = 5000;
const FARTHEST = 0.4;
const withinLimits = (zoom) => Math.min(Math.max(zoom, FARTHEST), CLOSEST);

await Bokeh.embed.embed_item(data.plot);
byId("map").firstElementChild.inert = true; // Bokeh only paints, and takes neither the pointer nor the focus
const model = (name) => Bokeh.documents.at(-1).get_model_by_name(name);
const { x_range: xRange, y_range: yRange } = model("plot");
const greatest = (values) => values.reduce((a, b) => Math.max(a, b), 0);
const extent = period ?? [greatest(data.x), greatest(data.y)];

// Pixels count from the map's upper left corner, which need not be the page's.
function pixelOf({ x, y }) {
  const corner = byId("map").getBoundingClientRect();
  return [x - corner.x, y - corner.y];
}

function boxOnMap(part) {
  const box = part.getBoundingClientRect();
  const [left, top] = pixelOf(box);
  return { left, top, right: left + box.width, bottom: top + box.height };
}

const camera = {
  x: 0,
  y: 0,
  scale: 1,
  width: 1,
  height: 1,

  get wholeScale() {
    return 0.88 * Math.min(this.width / Math.max(extent[0], 0.1), this.height / Math.max(extent[1], 0.1));
  },

  get zoom() {
    return this.scale / this.wholeScale;
  },

  // An open panel covers the left of a wide map, and lies below a narrow one.
  get freeWidth() {
    const panel = boxOnMap(byId("panel"));
    return this.width - (panel.top < this.height / 2 ? Math.max(panel.right, 0) : 0);
  },

  get freeMiddle() {
    return [this.width - this.freeWidth / 2, this.height / 2];
  },

  look(x, y, zoom) {
    this.width = Math.max(byId("map").clientWidth, 1);
    this.height = Math.max(byId("map").clientHeight, 1);
    this.x = x;
    this.y = y;
    this.scale = withinLimits(zoom) * this.wholeScale;
    const { left, right, bottom, top } = this.box(0);
    xRange.setv({ start: left, end: right });
    yRange.setv({ start: bottom, end: top });
    onViewMoved();
  },

  showWhole() {
    this.look(extent[0] / 2, extent[1] / 2, 1);
  },

  // Zoom by a factor, and bring what was at one pixel to another.
  carry(from, [left, top], factor) {
    const [x, y] = this.toMap(...from);
    const zoom = withinLimits(this.zoom * factor);
    const scale = zoom * this.wholeScale;
    this.look(x - (left - this.width / 2) / scale, y + (top - this.height / 2) / scale, zoom);
  },

  toScreen(x, y) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale];
  },

  toMap(left, top) {
    return [this.x + (left - this.width / 2) / this.scale, this.y - (top - this.height / 2) / this.scale];
  },

  // The view, widened on each side by a share of itself.
  box(margin) {
    const dx = (this.width / this.scale) * (0.5 + margin);
    const dy = (this.height / this.scale) * (0.5 + margin);
    return { left: this.x - dx, right: this.x + dx, bottom: this.y - dy, top: this.y + dy };
  },
};

// On a torus, a step along an axis is taken the short way round.
const shortWay = (step, axis) => (period ? step - period[axis] * Math.round(step / period[axis]) : step);
const stepBetween = (from, to) => [shortWay(data.x[to] - data.x[from], 0), shortWay(data.y[to] - data.y[from], 1)];
const holds = (box, x, y) => x >= box.left && x <= box.right && y >= box.bottom && y <= box.top;

// Call visit(x, y) for each place in the box where the node is: on a torus, once for each tile.
function eachCopy(node, box, visit) {
  const x = data.x[node];
  const y = data.y[node];
  if (!period) {
    if (holds(box, x, y)) visit(x, y);
    return;
  }
  const [tileWidth, tileHeight] = period;
  const firstX = x + tileWidth * Math.ceil((box.left - x) / tileWidth);
  const firstY = y + tileHeight * Math.ceil((box.bottom - y) / tileHeight);
  for (let copyX = firstX; copyX <= box.right; copyX += tileWidth)
    for (let copyY = firstY; copyY <= box.top; copyY += tileHeight) visit(copyX, copyY);
}

// Centre the free part of the view on the nearest copy of a point, and fill it with a disc of this radius.
function lookAround(x, y, radius, leastZoom) {
  camera.look(camera.x + shortWay(x - camera.x, 0), camera.y + shortWay(y - camera.y, 1), camera.zoom);
  const leastRadius = 2 / Math.sqrt(nodeCount); // a few nodes' spacing
  const fittingScale = (0.4 * Math.min(camera.freeWidth, camera.height)) / Math.max(radius, leastRadius);
  const leastScale = (leastZoom * camera.wholeScale * camera.freeWidth) / camera.width;
  const factor = Math.max(fittingScale, leastScale) / camera.scale;
  camera.carry([camera.width / 2, camera.height / 2], camera.freeMiddle, factor);
}

const quantile = (values, share) => Float64Array.from(values).sort()[Math.floor(share * values.length)] ?? 0;

// Come close enough to tell the node from the others, and to see most of its neighbours.
function lookAtNode(node) {
  const distances = neighborsOf(node).map((neighbor) => Math.hypot(...stepBetween(node, neighbor)));
  lookAround(data.x[node], data.y[node], quantile(distances, 0.7), 1.5);
}

// Unlike a median, this lies between two patches, and not within the larger.
const middleOfRange = (values) => (quantile(values, 0.05) + quantile(values, 0.95)) / 2;

// Show most of these nodes. A few far ones do not count.
function lookAtNodes(nodes) {
  const [first] = nodes;
  const steps = nodes.map((node) => stepBetween(first, node));
  const [middleX, middleY] = [0, 1].map((axis) => middleOfRange(steps.map((step) => step[axis])));
  const distances = steps.map(([dx, dy]) => Math.hypot(dx - middleX, dy - middleY));
  lookAround(data.x[first] + middleX, data.y[first] + middleY, quantile(distances, 0.9), 1);
}
