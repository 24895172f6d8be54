// The map's data, and what the reader has hidden or chosen. Node 0 is the most important.

const ARRAYS = { float32: Float32Array, int32: Int32Array, uint32: Uint32Array, uint8: Uint8Array };

function unpack(key, value) {
  if (!value?.packed) return value;
  const text = atob(value.bytes),
    bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new ARRAYS[value.packed](bytes.buffer);
}

const inflate = (bytes) => new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent, unpack);
const texts = data.texts.names ? data.texts : await inflate(data.texts);
const { edges, period } = data;
const state = { hidden: new Set(), chosen: -1, lit: new Set() };

// What the legend switches: a class's number, -1 for the nodes of no class, or "noise".
const switchesOf = (node) =>
  !data.noise[node] ? [data.classes[node]] : data.classes[node] < 0 ? ["noise"] : [data.classes[node], "noise"];
const isShown = (node) => !state.hidden.size || !switchesOf(node).some((name) => state.hidden.has(name));
const labelOf = (node) => (texts.labels[node] === 1 ? texts.names[node] : texts.labels[node] || "");
const css = (color) => `#${color.toString(16).padStart(8, "0")}`;
const counted = (count, thing) => `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;

function neighborsOf(node) {
  const found = [];
  for (let at = edges.ends.indexOf(node); at >= 0; at = edges.ends.indexOf(node, at + 1))
    found.push(edges.ends[at ^ 1]);
  return found.sort((a, b) => a - b);
}

// Whole names first, then those that start with the words, then those that hold them.
function search(words) {
  const wanted = words.trim().toLowerCase(),
    tiers = [[], [], []];
  if (!wanted) return [];
  texts.names.forEach((name, node) => {
    const forms = [name.toLowerCase(), labelOf(node).toLowerCase()].filter((form) => form.includes(wanted));
    if (forms.length)
      tiers[forms.includes(wanted) ? 0 : forms.some((form) => form.startsWith(wanted)) ? 1 : 2].push(node);
  });
  return tiers.flat();
}

// Every text reaches the page through here, and append() never reads a string as markup.
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}
