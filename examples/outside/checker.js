// A checker for a part of DSD, in JavaScript, that speaks the harness's line protocol.
//
//   dsd fuzz --checker 'node examples/outside/checker.js' --time 10s
//   dsd fuzz --checker 'node examples/outside/checker.js --forget-loop-tests'     finds a leak
//
// It knows three levels, and no flows between domains. So it takes a dependent field for secret
// when it is read, and for public when it is written. It does not support new, calls, or
// postconditions.
"use strict";

const FORGETS_LOOP_TESTS = process.argv.includes("--forget-loop-tests");
const [PUBLIC, SECRET] = [0, 2];
const LEVELS = { BOT: PUBLIC, XDELTA: 1, TOP: SECRET };

class Unsupported extends Error {}

function isWellTyped(text) {
  const tokens = text.match(/[\p{L}\p{M}\p{N}_]+|:=|\S/gu);
  const fields = new Map();
  for (const [, name, type] of text.matchAll(/^ {2}(\S+) : (\w+);/gm)) fields.set(name, type);
  let at = 0;
  let variables;
  let isAccepted = true;

  const take = () => tokens[at++];
  const sees = (token) => tokens[at] === token && ++at;
  const skipPast = (token) => (at = tokens.indexOf(token, at) + 1);
  const demand = (level, limit) => (isAccepted &&= level <= limit);

  // An expression's level is the highest of its variables and fields, so its shape does not matter.
  function levelOf(from, to) {
    let level = PUBLIC;
    for (let each = from; each < to; each++) {
      const token = tokens[each];
      const isField = tokens[each - 1] === ".";
      if (token === "new" || (isField && tokens[each + 1] === "(")) throw new Unsupported();
      const own = isField ? LEVELS[fields.get(token)] ?? SECRET : variables.get(token) ?? PUBLIC;
      level = Math.max(level, own);
    }
    return level;
  }

  function test() {
    const from = at;
    skipPast("{");
    return levelOf(from, at);
  }

  function assignment(pc) {
    const [from, sign, end] = [at, skipPast(":=") - 1, skipPast(";")];
    const target = tokens[sign - 1];
    const isField = sign - from > 1;
    // The owner of a field matters too: it decides which object is written.
    const level = Math.max(pc, levelOf(sign + 1, end), levelOf(from, sign - 1));
    demand(level, isField ? LEVELS[fields.get(target)] ?? PUBLIC : variables.get(target));
    isAccepted &&= target !== "xdelta" && target !== "fdelta";
  }

  function statement(pc) {
    if (sees("skip")) {
      take();
    } else if (sees("while")) {
      const level = test();
      block(FORGETS_LOOP_TESTS ? pc : Math.max(pc, level));
    } else if (sees("if")) {
      const inner = Math.max(pc, test());
      block(inner);
      if (sees("else")) sees("{") ? block(inner) : statement(inner);
    } else {
      assignment(pc);
    }
  }

  function block(pc) {
    while (!sees("}")) statement(pc);
  }

  function declare() {
    const [name, , type] = [take(), take(), take()];
    variables.set(name, LEVELS[type]);
    return take();
  }

  // [precondition] (pc) TYPE name(parameters) : TYPE { locals statements } [postcondition]
  while (skipPast("[")) {
    skipPast("]");
    for (let depth = 0; (depth += { "(": 1, ")": -1 }[take()] ?? 0); );
    variables = new Map([["this", LEVELS[take()]]]);
    skipPast("(");
    while (declare() !== ")");
    take();
    variables.set("ret", LEVELS[take()]);
    if (take() === "{") {
      while (sees("var")) declare();
      block(PUBLIC);
    }
    if (!sees("[") || !sees("]")) throw new Unsupported();
  }
  return isAccepted;
}

function verdict({ op, language, program }) {
  if (op !== "check" || language !== "source") return "unsupported";
  try {
    return isWellTyped(program) ? "accept" : "reject";
  } catch (error) {
    if (error instanceof Unsupported) return "unsupported";
    throw error;
  }
}

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const request = JSON.parse(line);
    console.log(JSON.stringify({ id: request.id, verdict: verdict(request) }));
  });
