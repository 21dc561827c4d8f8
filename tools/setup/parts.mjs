// The parts of dist/.
import { existsSync, readdirSync } from 'node:fs';
import { inCheckout } from './checkout.mjs';

const part = (name, kind, root, ...outputs) => ({ name, kind, root, file: outputs[0], outputs });

/** Each project with a `main.ts` becomes a program. */
const programsIn = (folder, kind, to) =>
  readdirSync(inCheckout(folder))
    .filter((name) => existsSync(inCheckout(folder, name, 'src/main.ts')))
    .map((name) => part(name, kind, `${folder}/${name}`, `${to}/${name}.js`, `${to}/chunks/${name}`));

export const PARTS = [
  ...programsIn('apps', 'app', 'dist'),
  ...programsIn('tools', 'tool', 'dist/tools'),
  part('client', 'client', 'libs/client', 'dist/client/index.js'),
  part('types', 'types', 'libs/client', 'dist/client/index.d.ts'),
  part('console', 'console', 'apps/console', 'dist/console'),
].filter(({ root }) => existsSync(inCheckout(root)));
