// Bundles each app and tool into dist/. `--no-console` leaves the web console as it is.
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

const mainsIn = (folder, prefix) =>
  readdirSync(folder)
    .map((name) => ({ in: `${folder}/${name}/src/main.ts`, out: prefix + name }))
    .filter((entry) => existsSync(entry.in));

rmSync('dist/chunks', { recursive: true, force: true });
await build({
  entryPoints: [...mainsIn('apps', ''), ...mainsIn('tools', 'tools/')],
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  tsconfig: 'tsconfig.base.json',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
});
if (existsSync('dist/cli.js')) chmodSync('dist/cli.js', 0o755);

if (!process.argv.includes('--no-console') && existsSync('apps/console/vite.config.ts')) {
  const vite = await import('vite');
  await vite.build({ configFile: 'apps/console/vite.config.ts', logLevel: 'warn' });
}
