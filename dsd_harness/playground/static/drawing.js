// Shows a finding as the report draws it, in a shadow tree that keeps the two styles apart.

import { element } from "./dom.js";

const HTML = "http://www.w3.org/1999/xhtml";
const SVG = "http://www.w3.org/2000/svg";

function build(node, around) {
  if (typeof node === "string") return node;
  const [tag, attributes, children] = node;
  const namespace = tag === "svg" ? SVG : around;
  const made = document.createElementNS(namespace, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of children) made.append(build(child, namespace));
  return made;
}

export function drawingView(nodes) {
  const host = element("div", "drawing");
  const style = Object.assign(element("link"), { rel: "stylesheet", href: "drawing.css" });
  // Without its style, it would show every step at once.
  host.hidden = true;
  for (const event of ["load", "error"]) style.addEventListener(event, () => (host.hidden = false));
  host.attachShadow({ mode: "open" }).append(style, ...nodes.map((node) => build(node, HTML)));
  return host;
}
