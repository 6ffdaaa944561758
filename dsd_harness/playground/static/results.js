// Shows the server's answers.

import { byId, element, prose } from "./dom.js";
import { drawingView } from "./drawing.js";
import { jumpTo, markLines } from "./editor.js";

const LEVEL_NAMES = { source: "Source", bytecode: "Bytecode", ir: "IR" };
const ACCEPTED_HEADINGS = {
  sound: ["good", "Accepted", "Well typed, whatever the lattice."],
  published: ["unsure", "Accepted", "The published rules also accept some programs that leak."],
  extended: ["good", "Accepted", "Well typed under the extended rules, whatever the lattice."],
};
const LEAK_HEADINGS = {
  "none found": ["neutral", "None found"],
  "no verdict": ["unsure", "No verdict"],
};
const PROOF_HEADINGS = {
  proved: ["good", "Proved", "There is no leak, for any lattice, heap and input."],
  bounded: ["neutral", "No leak within bounds", "This is not a proof."],
};
const MALFORMED = "Nothing to show until the program is well formed.";
const NO_IR = "This bytecode has no IR. The errors say why.";

const quiet = (text) => element("p", "quiet", ...prose(text));
const banner = (tone, heading, detail = "") =>
  element("p", `verdict ${tone}`, element("strong", "", heading), " ", detail);
const failure = (error) => banner("unsure", "No answer", error[0].toUpperCase() + error.slice(1));

function fill(id, ...children) {
  byId(id).replaceChildren(...children);
  byId(id).removeAttribute("aria-busy");
}

export function markStale(...ids) {
  for (const id of ids) byId(id).setAttribute("aria-busy", "true");
}

function diagnosticView({ line, column, message, notes, hints }) {
  const parts = [
    element("span", "message", ...prose(message)),
    ...notes.map((note) => element("span", "note", ...prose(note))),
    ...hints.map((hint) => element("span", "hint", "help: ", ...prose(hint))),
  ];
  if (!line) return element("div", "diagnostic", ...parts);
  const view = element("button", "diagnostic", element("span", "place", `Line ${line}`), " ", ...parts);
  view.addEventListener("click", () => jumpTo(line, column));
  return view;
}

function checkBanner({ error, verdict, errors, diagnostics }, rules) {
  if (error) return failure(error);
  if (verdict === "accept") return banner(...ACCEPTED_HEADINGS[rules]);
  const count = errors === 1 ? "1 error" : `${errors} errors`;
  const shown = errors > diagnostics.length ? `; the first ${diagnostics.length} are shown` : "";
  if (verdict !== "reject") return banner("bad", "Malformed", `${count}${shown}.`);
  return banner("bad", "Rejected", `${count}${shown}. Is it really a leak? “Look for a leak” tells.`);
}

function listingView(answer, level) {
  if (answer.error) return failure(answer.error);
  if (answer.verdict === "malformed") return quiet(MALFORMED);
  return answer[level] === null ? quiet(NO_IR) : element("pre", "", answer[level]);
}

export function showCheck(answer, rules) {
  const diagnostics = answer.diagnostics ?? [];
  fill("verdict", checkBanner(answer, rules));
  fill("diagnostics", ...diagnostics.map(diagnosticView));
  markLines(diagnostics);
  for (const level of ["bytecode", "ir"]) fill(level, listingView(answer, level));
}

function runRow(run) {
  const finished = run.status === "finished";
  const status = element("span", `tag ${finished ? "good" : "unsure"}`, run.status);
  const outcome = finished ? element("code", "", run.value) : diagnosticView(run);
  const level = element("th", "", LEVEL_NAMES[run.level]);
  return element("tr", "", level, element("td", "", status), element("td", "", outcome));
}

function runViews({ error, verdict, diagnostics, runs }) {
  if (error) return [failure(error)];
  if (verdict === "malformed") return [quiet(MALFORMED)];
  if (verdict === "ran") {
    const caption = element("caption", "quiet", "What main returns in each interpreter, typed or not.");
    return [element("table", "", caption, ...runs.map(runRow))];
  }
  // These places are not in the editor.
  const reasons = diagnostics.map((each) => diagnosticView({ ...each, line: null }));
  return [banner("unsure", verdict === "bad lattice" ? "Bad lattice" : "Nothing to run"), ...reasons];
}

export function showRun(answer) {
  byId("lattice").setAttribute("aria-invalid", answer.verdict === "bad lattice");
  fill("run", ...runViews(answer));
}

function leakViews(leaks, notes) {
  const views = leaks.flatMap(({ method, drawing }) => [
    banner("bad", "Leak found", `In the method “${method}”.`),
    drawingView(drawing),
  ]);
  return [...views, ...notes.map(quiet)];
}

export function showLeak({ error, verdict, report, leaks, notes, proof }) {
  if (error) fill("leak", failure(error));
  else if (verdict === "malformed") fill("leak", quiet(MALFORMED));
  else if (verdict === "leak") fill("leak", ...leakViews(leaks, notes));
  else {
    const heading = PROOF_HEADINGS[proof?.verdict] ?? LEAK_HEADINGS[verdict];
    const texts = proof?.verdict === "proved" ? [proof.report] : [proof?.report, report];
    fill("leak", banner(...heading), ...texts.filter(Boolean).map((text) => element("pre", "", text)));
  }
}

export function showFinding(finding) {
  if (!finding) fill("finding");
  else fill("finding", banner("neutral", finding.property, finding.origin), drawingView(finding.drawing));
}

export function showNotChecked() {
  fill("verdict", quiet("This finding holds no DSD program, so there is nothing to edit or check."));
  fill("diagnostics");
}

export function showUnopened(name, { error, diagnostics }) {
  const { line, message, hints } = error ? { message: error, hints: [] } : diagnostics[0];
  const reason = [(line ? `line ${line}: ` : "") + message, ...hints].join("; ");
  fill("unopened", element("strong", "", `Cannot open ${name}`), " ", reason);
  byId("unopened").hidden = false;
}

export function showLeakSearching() {
  fill("leak", banner("neutral", "Searching…", "This takes a few seconds."));
}

export function showLeakNotSearched() {
  fill("leak", quiet("“Look for a leak” searches for two runs that differ only in secrets, " +
    "and that an observer can tell apart. If it finds none, a solver tries to prove that there are none."));
}
