// Select the nodes inside a line that the reader draws. While the lasso is armed, its layer takes the pointer.

let lassoPoints = []; // in pixels

function armLasso(isArmed) {
  byId("lasso").ariaPressed = isArmed;
  byId("loop").classList.toggle("armed", isArmed);
  lassoPoints = [];
  drawLasso();
}

function drawLasso() {
  byId("loop").firstElementChild.setAttribute("points", lassoPoints.join(" "));
}

// A ray from a point inside a polygon crosses its sides an odd number of times.
function isInside(polygon, left, top) {
  let crossings = 0;
  polygon.forEach(([x0, y0], at) => {
    const [x1, y1] = polygon.at(at - 1);
    const spansRay = y0 > top !== y1 > top;
    if (spansRay && left < x0 + ((top - y0) * (x1 - x0)) / (y1 - y0)) crossings++;
  });
  return crossings % 2 === 1;
}

// All shown nodes count, also those that were not painted because others cover them.
function nodesInside(polygon) {
  const corners = polygon.map((point) => camera.toMap(...point));
  const xs = corners.map(([x]) => x);
  const ys = corners.map(([, y]) => y);
  const box = { left: Math.min(...xs), right: Math.max(...xs), bottom: Math.min(...ys), top: Math.max(...ys) };
  return nodesWhere((node) => {
    let isCaught = false;
    eachCopy(node, box, (x, y) => (isCaught ||= isInside(corners, x, y)));
    return isCaught && isShown(node);
  });
}

function rimOfView() {
  const { width, height } = camera;
  return [[0, 0], [width, 0], [width, height], [0, height]];
}

const lassoListeners = {
  pointerdown(event) {
    byId("loop").setPointerCapture(event.pointerId);
    lassoPoints = [pixelOf(event)];
  },
  pointermove(event) {
    if (!lassoPoints.length) return;
    lassoPoints.push(pixelOf(event));
    drawLasso();
  },
  pointerup() {
    const nodes = nodesInside(lassoPoints);
    armLasso(false);
    selectInPlace(nodes, "Lasso");
  },
  pointercancel: () => armLasso(false),
};
