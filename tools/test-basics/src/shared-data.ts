import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** A public data file, such as `stations.json`. Those lie beside the project, not in it. */
export function sharedData(path: string): string {
  const folders = [process.env.KULKUTIE_TEST_DATA, resolve('../shared/data')];
  return `${folders.find(Boolean)}/${path}`;
}

/** `withSharedData(it, 'stations.json')('…', …)` runs where the files are, and elsewhere skips and says so. */
export function withSharedData<Test extends { skip: unknown }>(test: Test, ...paths: string[]): Test {
  const missing = paths.map(sharedData).filter((path) => !existsSync(path));
  if (missing.length === 0) return test;
  process.stderr.write(`Skipping tests that need public data: ${missing.join(', ')} is absent.\n`);
  return test.skip as Test;
}
