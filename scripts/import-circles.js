// An ESLint rule. Within each folder of src, files and subfolders may not import each other in a
// circle. Imports of types count too, since they tie files together for a reader just the same.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import typescript from 'typescript';

/** An import as a step between siblings: the two entries of the deepest folder that holds both. */
function stepBetween(from, to) {
  const [a, b] = [from.split(sep), to.split(sep)];
  const fork = a.findIndex((name, at) => name !== b[at]);
  return [a, b].map((names) => names.slice(0, fork + 1).join(sep));
}

function importsIn(path, text) {
  const { importedFiles } = typescript.preProcessFile(text);
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({
      step: stepBetween(path, resolve(dirname(path), fileName)),
      pos,
    }));
}

function graphOf(root) {
  const graph = new Map();
  for (const name of readdirSync(root, { recursive: true })) {
    if (!/\.tsx?$/.test(name)) continue;
    const path = join(root, name);
    for (const { step } of importsIn(path, readFileSync(path, 'utf8'))) {
      graph.set(step[0], (graph.get(step[0]) ?? new Set()).add(step[1]));
    }
  }
  return graph;
}

/** The shortest, if there is one. A Map's iterator also visits what is added meanwhile. */
function routeBetween(graph, start, goal) {
  const routes = new Map([[start, [start]]]);
  for (const [place, route] of routes) {
    if (place === goal) return route;
    for (const next of graph.get(place) ?? []) {
      if (!routes.has(next)) routes.set(next, [...route, next]);
    }
  }
  return undefined;
}

/** An editor keeps the linter running, so the graph is read again when it is this old. */
const FRESH_MILLISECONDS = 10_000;

export function noImportCircles(root) {
  let [graph, readAt] = [undefined, -Infinity];
  const create = (context) => ({
    Program() {
      if (performance.now() - readAt > FRESH_MILLISECONDS) {
        [graph, readAt] = [graphOf(root), performance.now()];
      }
      for (const { step, pos } of importsIn(context.filename, context.sourceCode.text)) {
        const back = routeBetween(graph, step[1], step[0]);
        if (!back) continue;
        const circle = [step[0], ...back].map((path) => relative(root, path)).join(' → ');
        const loc = context.sourceCode.getLocFromIndex(pos);
        context.report({ loc, message: `This import closes a circle: ${circle}.` });
      }
    },
  });
  return { meta: { type: 'problem' }, create };
}
