// A plain textarea, over a backdrop that holds the line numbers and the marks.

import { byId, element } from "./dom.js";

const text = byId("text");

function followScroll() {
  byId("backdrop").style.transform = `translateY(${-text.scrollTop}px)`;
}

export function numberLines() {
  const numbers = text.value.split("\n").map((_, row) => row + 1);
  byId("line-numbers").textContent = numbers.join("\n");
  followScroll();
}

export function markLines(diagnostics) {
  const lines = new Set(diagnostics.map(({ line }) => line).filter(Boolean));
  const marks = [...lines].map((line) => {
    const mark = element("div", "mark");
    mark.dataset.line = line;
    mark.style.setProperty("--row", line - 1);
    return mark;
  });
  byId("marks").replaceChildren(...marks);
}

export function jumpTo(line, column) {
  const lines = text.value.split("\n");
  const above = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  // Columns count code points, and selections count UTF-16 units.
  const offset = above + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length;
  text.setSelectionRange(offset, offset);
  text.focus();
  const lineHeight = parseFloat(getComputedStyle(text).lineHeight);
  text.scrollTop = line * lineHeight - text.clientHeight / 2;
  text.parentElement.scrollIntoView({ block: "nearest" });
}

function keepIndentation(event) {
  if (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.isComposing) return;
  const before = text.value.slice(0, text.selectionStart);
  const [indentation] = before.slice(before.lastIndexOf("\n") + 1).match(/^[ \t]*/);
  // Unlike setRangeText, this can be undone.
  if (indentation && document.execCommand("insertText", false, `\n${indentation}`)) {
    event.preventDefault();
  }
}

text.addEventListener("scroll", followScroll);
text.addEventListener("keydown", keepIndentation);
