export const byId = (id) => document.getElementById(id);

/** Strings among `children` become text nodes, so nothing that a user wrote is read as markup. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}
