// Hand Bokeh the nodes and edges that are in view, and a little beyond, so that a drag shows no bare rim.

const MARGIN = 0.25; // of the view
const EASY_NODES = 10000,
  CELL = 2; // beyond so many, a node is not drawn on a cell of pixels that has one
const MOST_EDGES = 20000,
  MOST_ARROWS = 4000,
  MOST_MOVING = 5000; // at a time; more would make the page drag
const INK = 0.05; // of the view that edges may cover, counted at full opacity
const NEUTRAL = 0x595959ff,
  FADED = 0.12;

let drawn = { node: [], x: [], y: [], size: [] };
const withOpacity = (color, opacity) => color - (color % 256) + Math.round((color % 256) * opacity);
const usualDiameter = data.diameters.toSorted()[data.diameters.length >> 1] || 1;

// Nodes grow more slowly than the map, so that a zoom parts them.
function diameterOf(node) {
  const growth = (camera.zoom * Math.min(camera.wholeScale / 600, 1.5)) ** 0.7;
  const diameter =
    data.diameters[node] && Math.max(data.diameters[node] * Math.min(growth, Math.max(11 / usualDiameter, 1.2)), CELL);
  return state.lit.has(node) ? Math.max(diameter, node === state.chosen ? 12 : 6) : diameter;
}

const fill = (name, columns) => (model(name).data = columns);

// While the view moves, a sample stands in for a layer that would be slow to paint. Tells whether any was.
function lighten() {
  const heavy = ["nodes", "edges"].filter((name) => model(name).data.x.length > MOST_MOVING);
  for (const name of heavy) {
    const columns = model(name).data,
      step = Math.ceil(columns.x.length / MOST_MOVING);
    const sample = (values) => values.filter((_, at) => at % step === 0);
    fill(name, Object.fromEntries(Object.entries(columns).map(([key, values]) => [key, sample(values)])));
  }
  return heavy.length > 0;
}

function drawNodes() {
  const box = camera.box(MARGIN),
    layers = [[], [], []]; // noise underneath, and the lit on top
  const cells = camera.scale / CELL,
    rows = Math.ceil((box.top - box.bottom) * cells) + 1;
  const taken = new Uint8Array(rows * (Math.ceil((box.right - box.left) * cells) + 1));
  for (let node = 0, count = 0; node < data.x.length; node++) {
    if (!isShown(node)) continue;
    const layer = layers[state.lit.has(node) ? 2 : data.noise[node] ? 0 : 1];
    eachCopy(node, box, (x, y) => {
      const cell = Math.floor((x - box.left) * cells) * rows + Math.floor((y - box.bottom) * cells);
      if (count++ < EASY_NODES || !taken[cell] || layer === layers[2])
        layer.push({ node, x, y, size: diameterOf(node) });
      taken[cell] = 1;
    });
  }
  const marks = layers.flat(),
    column = (name) => marks.map((mark) => mark[name]);
  drawn = { node: column("node"), x: column("x"), y: column("y"), size: column("size") };
  const isFaded = (node) => state.chosen >= 0 && !state.lit.has(node);
  const color = drawn.node.map((node) => withOpacity(data.colors[node], isFaded(node) ? FADED : 1));
  fill("nodes", {
    x: drawn.x,
    y: drawn.y,
    size: drawn.size,
    color,
    rim: drawn.size.map((size) => (size > 5 ? 0.8 : 0)),
  });
}

// The edges with an end in view, the most deserving first; or those of the chosen node. Each starts at an end in view.
function edgesInView() {
  const box = camera.box(MARGIN),
    found = [];
  for (let edge = 0; edge < edges.strengths.length && found.length < MOST_EDGES; edge++) {
    const head = edges.ends[2 * edge],
      tail = edges.ends[2 * edge + 1];
    if (state.chosen >= 0 ? head !== state.chosen && tail !== state.chosen : !data.showEdges) continue;
    if (!edges.strengths[edge] || !isShown(head) || !isShown(tail)) continue;
    const [dx, dy] = stepBetween(head, tail);
    eachCopy(head, box, (x, y) => found.push({ edge, x, y, dx, dy }));
    eachCopy(tail, box, (x, y) => holds(box, x - dx, y - dy) || found.push({ edge, x: x - dx, y: y - dy, dx, dy }));
  }
  return found;
}

function drawEdges() {
  const lines = edgesInView(),
    column = (value) => lines.map(value);
  const size = column(
    ({ edge }) => edges.widths[edge] && Math.max(edges.widths[edge] / 10, state.chosen >= 0 ? 1.2 : 0.6),
  );
  const inkOf = ({ edge, dx, dy }, at) =>
    edges.strengths[edge] * size[at] * Math.min(Math.hypot(dx, dy) * camera.scale, camera.width);
  const room = Math.min(camera.width * camera.height * (1 + 2 * MARGIN) ** 2, period ? Infinity : camera.scale ** 2);
  const gain = Math.min((INK * room) / (column(inkOf).reduce((a, b) => a + b, 0) || 1), 0.8 / 255);
  const color = column(({ edge }) => {
    const opacity = state.chosen >= 0 ? Math.min(255 * gain, 0.6) : edges.strengths[edge] * gain;
    return withOpacity(edges.flags[edge] & 4 ? data.colors[edges.ends[2 * edge]] : NEUTRAL, Math.max(opacity, 0.025));
  });
  const ends = { x1: column((line) => line.x + line.dx), y1: column((line) => line.y + line.dy) };
  fill("edges", { x: column((line) => line.x), y: column((line) => line.y), ...ends, size, color });
  drawArrows(lines.length > MOST_ARROWS ? [] : lines, size, color);
  return lines.length;
}

function drawArrows(lines, widths, colors) {
  const heads = { x: [], y: [], size: [], angle: [], color: [] };
  lines.forEach(({ edge, x, y, dx, dy }, at) => {
    for (const end of [0, 1].filter((end) => edges.flags[edge] & (1 << end))) {
      const size = 4 + 2.5 * Math.sqrt(widths[at]),
        turn = Math.atan2(dy, dx) + (end ? 0 : Math.PI);
      const back = (diameterOf(edges.ends[2 * edge + end]) / 2 + 0.58 * size) / camera.scale;
      heads.x.push(x + end * dx - back * Math.cos(turn));
      heads.y.push(y + end * dy - back * Math.sin(turn));
      heads.size.push(size);
      heads.angle.push(turn - Math.PI / 2);
      heads.color.push(colors[at] - (colors[at] % 256) + Math.round(Math.sqrt(255 * (colors[at] % 256))));
    }
  });
  fill("arrows", heads);
}

// The drawn node under a pixel, or -1. A small one may be missed by a few pixels.
function nodeAt(left, top) {
  const x = camera.x + (left - camera.width / 2) / camera.scale,
    y = camera.y - (top - camera.height / 2) / camera.scale;
  let best = -1,
    least = Infinity;
  drawn.node.forEach((node, at) => {
    const squared = ((drawn.x[at] - x) ** 2 + (drawn.y[at] - y) ** 2) * camera.scale ** 2;
    if (squared <= least && squared < Math.max(drawn.size[at] / 2 + 1, 6) ** 2) [best, least] = [node, squared];
  });
  return best;
}
