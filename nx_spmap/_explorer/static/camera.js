// Which part of the map is in view. The map's longer side is 1; `scale` is pixels for each unit.

const CLOSEST = 5000,
  FARTHEST = 0.4; // zoom, where 1 shows the whole map

await Bokeh.embed.embed_item(data.plot);
const model = (name) => Bokeh.documents.at(-1).get_model_by_name(name);
const { x_range: across, y_range: up } = model("plot");
const extent = period ?? [data.x, data.y].map((values) => values.reduce((a, b) => Math.max(a, b), 0));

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

  look(x, y, zoom) {
    this.width = Math.max(byId("map").clientWidth, 1);
    this.height = Math.max(byId("map").clientHeight, 1);
    const scale = Math.min(Math.max(zoom, FARTHEST), CLOSEST) * this.wholeScale;
    Object.assign(this, { x, y, scale });
    across.setv({ start: x - this.width / scale / 2, end: x + this.width / scale / 2 });
    up.setv({ start: y - this.height / scale / 2, end: y + this.height / scale / 2 });
  },

  showWhole() {
    this.look(extent[0] / 2, extent[1] / 2, 1);
  },

  // Take over what Bokeh's tools did to the ranges. A zoom beyond the limits is undone.
  follow() {
    const zoom = this.width / (across.end - across.start) / this.wholeScale;
    if (zoom < FARTHEST * 0.999 || zoom > CLOSEST * 1.001) this.look(this.x, this.y, zoom);
    else
      Object.assign(this, {
        x: (across.start + across.end) / 2,
        y: (up.start + up.end) / 2,
        scale: zoom * this.wholeScale,
      });
  },

  toScreen(x, y) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale];
  },

  // The view, widened on each side by a share of itself.
  box(margin) {
    const [dx, dy] = [this.width, this.height].map((side) => (side / this.scale) * (0.5 + margin));
    return { left: this.x - dx, right: this.x + dx, bottom: this.y - dy, top: this.y + dy };
  },
};

const shortWay = (step, axis) => (period ? step - period[axis] * Math.round(step / period[axis]) : step);
const stepBetween = (from, to) => [shortWay(data.x[to] - data.x[from], 0), shortWay(data.y[to] - data.y[from], 1)];
const holds = (box, x, y) => x >= box.left && x <= box.right && y >= box.bottom && y <= box.top;

// Call visit(x, y) for each place in the box where the node is: on a torus, once for each tile.
function eachCopy(node, box, visit) {
  const x = data.x[node],
    y = data.y[node];
  if (!period) return holds(box, x, y) && visit(x, y);
  const [wide, high] = period;
  for (let atX = x + wide * Math.ceil((box.left - x) / wide); atX <= box.right; atX += wide)
    for (let atY = y + high * Math.ceil((box.bottom - y) / high); atY <= box.top; atY += high) visit(atX, atY);
}
