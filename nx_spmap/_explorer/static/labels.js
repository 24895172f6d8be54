// Labels appear as there is room, the most important first.

const MOST_LABELS = 150,
  MOST_TRIES = 4000;
const CROWD = 500,
  LABELS_OVER_A_CROWD = 35; // with more nodes in view, many labels would hide the map
const GROUP_ZOOM = 4; // closer than this, the names of groups give way to those of nodes
const LONGEST = 260; // pixels; hover tells the rest
const ruler = document.createElement("canvas").getContext("2d");

let placed = [];

function wishes() {
  const box = camera.box(0),
    list = [];
  const wish = (node, text, font, rest) =>
    isShown(node) && text && eachCopy(node, box, (x, y) => list.push({ node, text, font, x, y, ...rest }));
  if (state.chosen >= 0) {
    for (const node of state.lit)
      wish(node, labelOf(node) || texts.names[node], node === state.chosen ? "bold 13px" : "12px");
    return list.slice(0, MOST_TRIES);
  }
  if (camera.zoom < GROUP_ZOOM)
    for (const { node, text, color } of data.groups) wish(node, text, "bold 14px", { color });
  if (list.length && camera.zoom < 1.2) return list;
  for (let node = 0; node < data.x.length && list.length < MOST_TRIES; node++) wish(node, labelOf(node), "12px");
  return list;
}

// The boxes that a label may take: above, below or beside its node, or for a group right on it.
function spotsFor({ node, text, font, x, y, color }) {
  ruler.font = `${font} system-ui, sans-serif`;
  const lines = text.split("\n"),
    [left, top] = camera.toScreen(x, y),
    gap = diameterOf(node) / 2 + 1;
  const width = Math.min(Math.max(...lines.map((line) => ruler.measureText(line).width)), LONGEST) + 6;
  const height = 17 * lines.length;
  const around = [
    [-width / 2, -gap - height],
    [-width / 2, gap],
    [gap, -height / 2],
    [-gap - width, -height / 2],
  ];
  const shifts = color === undefined ? around : [[-width / 2, -height / 2], ...around];
  return shifts.map(([dx, dy]) => ({
    dx,
    dy,
    left: left + dx,
    top: top + dy,
    right: left + dx + width,
    bottom: top + dy + height,
  }));
}

const misses = (spot, boxes) =>
  boxes.every(
    (box) => spot.left >= box.right || spot.right <= box.left || spot.top >= box.bottom || spot.bottom <= box.top,
  );

function discAt(x, y, radius) {
  const [left, top] = camera.toScreen(x, y);
  return { left: left - radius, right: left + radius, top: top - radius, bottom: top + radius };
}

function placeLabels() {
  const taken = ["finder", "buttons", "note"].map((id) => byId(id).getBoundingClientRect()),
    wished = wishes();
  const isFree = (spot) =>
    spot.left >= 0 &&
    spot.top >= 0 &&
    spot.right <= camera.width &&
    spot.bottom <= camera.height &&
    misses(spot, taken);
  const avoided = [...drawn.node.keys()].filter((at) => state.chosen < 0 || state.lit.has(drawn.node[at]));
  const discs =
    avoided.length > CROWD ? [] : avoided.map((at) => discAt(drawn.x[at], drawn.y[at], drawn.size[at] / 2 - 1));
  const most = drawn.node.length > CROWD && state.chosen < 0 ? LABELS_OVER_A_CROWD + data.groups.length : MOST_LABELS;
  placed = [];
  for (const wish of wished) {
    const free = placed.length < most ? spotsFor(wish).filter(isFree) : [];
    const spot = free.find((spot) => wish.color !== undefined || misses(spot, discs)) ?? free[0];
    if (!spot) continue;
    const span = element("span", "", wish.text);
    span.style.font = `${wish.font}/17px system-ui, sans-serif`;
    if (wish.color !== undefined) span.style.color = css(wish.color);
    taken.push(spot);
    placed.push({ ...wish, ...spot, span });
  }
  byId("labels").replaceChildren(...placed.map(({ span }) => span));
  moveLabels();
}

function moveLabels() {
  for (const { x, y, dx, dy, span } of placed) {
    const [left, top] = camera.toScreen(x, y);
    span.style.translate = `${Math.round(left + dx)}px ${Math.round(top + dy)}px`;
  }
}
