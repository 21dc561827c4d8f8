// An ESLint rule against cycles between the files of one project. Nx's rule finds those between projects.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

/** `import type` loads nothing, so it cannot make a file run before what it needs. */
const LOADING = /^(?:import|export) (?!type )(?:[^;']*? from )?'(\.[^']*)'/gm;
const ENDINGS = ['', '.ts', '.tsx', '/index.ts'];

function importsIn(file, text) {
  return [...text.matchAll(LOADING)].flatMap(({ 1: path, index }) => {
    const target = ENDINGS.map((ending) => resolve(dirname(file), path) + ending).find((candidate) =>
      statSync(candidate, { throwIfNoEntry: false })?.isFile(),
    );
    return target ? [{ target, index }] : [];
  });
}

function pathBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const { target } of importsIn(from, readFileSync(from, 'utf8'))) {
    const rest = pathBetween(target, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export default {
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      const seen = new Set();
      for (const { target, index } of importsIn(filename, sourceCode.text)) {
        const cycle = pathBetween(target, filename, seen)?.map((file) => relative(dirname(filename), file));
        if (!cycle) continue;
        context.report({
          loc: sourceCode.getLocFromIndex(index),
          message: `Import cycle: ${cycle.join(' → ')}`,
        });
      }
    },
  }),
};
