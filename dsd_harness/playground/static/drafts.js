// Each example has a draft of its own, so picking another loses nothing.

export const FIELDS = ["text", "level", "rules", "lattice"];
const PREFIX = "dsd-playground:";

// What the browser refused to store. It lasts until the page is closed.
const unsaved = new Map();

function read(key) {
  if (unsaved.has(key)) return unsaved.get(key);
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key));
  } catch {
    return null;
  }
}

function write(key, value) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
  }
}

export function draftOf(example) {
  const edits = read(example.name);
  const valueOf = (field) => (typeof edits?.[field] === "string" ? edits : example)[field];
  return Object.fromEntries(FIELDS.map((field) => [field, valueOf(field)]));
}

/** Stores only what differs, so that an untouched example follows new releases. */
export function saveDraft(example, draft) {
  const edits = Object.entries(draft).filter(([field, value]) => value !== example[field]);
  write(example.name, Object.fromEntries(edits));
}

export const isEdited = (example) => draftOf(example).text !== example.text;
export const hasUnsavedText = () => [...unsaved.values()].some((edits) => edits.text !== undefined);
export const lastPicked = () => read("picked");
export const rememberPicked = (example) => write("picked", example.name);
