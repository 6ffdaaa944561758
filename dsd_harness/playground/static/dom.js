export const byId = (id) => document.getElementById(id);

/** Strings among `children` become text nodes, so nothing that a user wrote is read as markup. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Children for `element`, with what stands in backticks as code. */
export const prose = (text) =>
  text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? element("code", "", part) : part));
