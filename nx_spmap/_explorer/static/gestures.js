// Pan and zoom by a mouse or by fingers. What they hold on the map stays under them.

// Pixels by which a pointer may miss a node. One that moves farther while it is pressed is dragging.
const MOUSE_REACH = 6;
const FINGER_REACH = 22;
const WHEEL_PER_DOUBLING = 450; // pixels of scrolling, or about four notches

const held = new Map(); // the pixel of each pointer that is down
let press; // the event that began the latest click or drag
let hasDragged = false; // since then

const reachOf = ({ pointerType }) => (pointerType === "touch" ? FINGER_REACH : MOUSE_REACH);

// The middle between the first pointer and the last, and their distance, which is 0 if there is only one.
function grip() {
  const pixels = [...held.values()];
  const [left, top] = pixels[0];
  const [otherLeft, otherTop] = pixels.at(-1);
  return { middle: [(left + otherLeft) / 2, (top + otherTop) / 2], span: Math.hypot(left - otherLeft, top - otherTop) };
}

function letGo({ pointerId }) {
  held.delete(pointerId);
  if (isSampled) redrawSoon();
}

const gestureListeners = {
  pointerdown(event) {
    if (event.button !== 0) return;
    byId("map").setPointerCapture(event.pointerId);
    held.set(event.pointerId, pixelOf(event));
    press = event;
    hasDragged = held.size > 1;
  },
  pointermove(event) {
    if (!held.has(event.pointerId)) return;
    hasDragged ||= Math.hypot(event.x - press.x, event.y - press.y) >= reachOf(press);
    if (!hasDragged) return;
    const before = grip();
    held.set(event.pointerId, pixelOf(event));
    const after = grip();
    camera.carry(before.middle, after.middle, after.span / before.span || 1);
  },
  lostpointercapture: letGo,
  wheel(event) {
    event.preventDefault();
    camera.carry(pixelOf(event), pixelOf(event), 2 ** (-event.deltaY / WHEEL_PER_DOUBLING));
  },
};
