import { readFileSync } from 'node:fs';
import { packageFile } from '@kulkutie/settings';

export const VERSION = (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string })
  .version;
