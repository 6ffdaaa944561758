// Connects the controls to the drafts, the server and the results.

import { Channel } from "./channel.js";
import { byId } from "./dom.js";
import * as drafts from "./drafts.js";
import { markLines, numberLines } from "./editor.js";
import * as results from "./results.js";
import { offerTabs, selectTab } from "./tabs.js";

const TYPING_PAUSE_MS = 300;

const examples = await (await fetch("examples.json")).json();
const checks = new Channel("check", (answer) => results.showCheck(answer, byId("rules").value));
const runs = new Channel("run", results.showRun);
const leaks = new Channel("leak", results.showLeak);
const picker = byId("example");
let pause;

const picked = () => examples[picker.selectedIndex];
const isEditable = () => picked().finding?.is_dsd ?? true;
const question = () => Object.fromEntries(drafts.FIELDS.map((id) => [id, byId(id).value]));

function showDraftStates() {
  examples.forEach((example, index) => {
    picker.options[index].text = example.title + (drafts.isEdited(example) ? " (edited)" : "");
  });
  byId("reset").disabled = !drafts.isEdited(picked());
  byId("unsaved").hidden = !drafts.hasUnsavedText();
}

function askAgain(delay) {
  // At once, or an answer about the old text could arrive during the pause.
  checks.cancel();
  runs.cancel();
  results.markStale("verdict", "diagnostics", "bytecode", "ir", "run");
  clearTimeout(pause);
  if (!isEditable()) return results.showNotChecked();
  pause = setTimeout(() => {
    checks.ask(question());
    runs.ask(question());
  }, delay);
}

function onProgramChanged() {
  numberLines();
  leaks.cancel();
  results.showLeakNotSearched();
}

function onEdit({ target }) {
  drafts.saveDraft(picked(), question());
  showDraftStates();
  if (target.id === "text" || target.id === "level") onProgramChanged();
  askAgain(TYPING_PAUSE_MS);
}

function showDraft() {
  for (const [id, value] of Object.entries(drafts.draftOf(picked()))) byId(id).value = value;
  markLines([]);
  showDraftStates();
  onProgramChanged();
  askAgain(0);
}

function showKindOfExample() {
  const { finding } = picked();
  byId("text").readOnly = !isEditable();
  for (const id of ["level", "rules", "lattice", "find-leak"]) byId(id).disabled = !isEditable();
  offerTabs((tab) => (tab.id === "finding-tab" ? Boolean(finding) : isEditable()));
  results.showFinding(finding);
  if (finding) selectTab(byId("finding-tab"));
}

function onPick() {
  // A finding may be gone next time, and the user's own draft should then come back.
  if (!picked().finding) drafts.rememberPicked(picked());
  byId("unopened").hidden = true;
  showKindOfExample();
  showDraft();
  byId("text").setSelectionRange(0, 0);
  byId("text").scrollTo(0, 0);
}

function onOpened(name, answer) {
  const { example } = answer;
  if (!example) return results.showUnopened(name, answer);
  let index = examples.findIndex((each) => each.name === example.name);
  if (index < 0) index = examples.length;
  examples[index] = example;
  picker.options[index] = new Option(example.title, example.name);
  picker.selectedIndex = index;
  onPick();
}

async function openFinding({ target }) {
  const [file] = target.files;
  if (!file) return;
  const deliver = (answer) => onOpened(file.name, answer);
  try {
    await new Channel("finding", deliver).ask({ text: await file.text() });
  } catch {
    deliver({ error: "the file cannot be read" });
  }
  // Or choosing the same file again would be no change.
  target.value = "";
}

function discardEdits() {
  if (!confirm(`Discard your edits to “${picked().title}”?`)) return;
  drafts.saveDraft(picked(), {});
  showDraft();
  byId("text").focus();
}

function findLeak() {
  if (!isEditable()) return;
  selectTab(byId("leak-tab"));
  results.showLeakSearching();
  byId("leak").scrollIntoView({ block: "nearest" });
  leaks.ask(question());
}

/** Follows another tab's edits, which the next key pressed here would otherwise overwrite. */
function onStorage({ key }) {
  if (key?.endsWith(`:${picked().name}`)) showDraft();
  else showDraftStates();
}

picker.append(...examples.map(({ title, name }) => new Option(title, name)));
const first = examples.find(({ finding }) => finding)?.name ?? drafts.lastPicked();
picker.selectedIndex = Math.max(0, examples.findIndex(({ name }) => name === first));
picker.addEventListener("change", onPick);
for (const id of drafts.FIELDS) byId(id).addEventListener("input", onEdit);
byId("reset").addEventListener("click", discardEdits);
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", openFinding);
byId("find-leak").addEventListener("click", findLeak);
addEventListener("storage", onStorage);
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  findLeak();
});
addEventListener("beforeunload", (event) => {
  if (drafts.hasUnsavedText()) event.preventDefault();
});
byId("text").disabled = false;
onPick();
