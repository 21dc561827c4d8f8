import { Command } from 'commander';
import { packageInfo } from '@kulkutie/settings';
import { makeStoredLog } from './make-stored-log';
import { folderOf, storedReleases, writeStoredLog } from './stored-log';

const { version } = packageInfo();

const command = new Command('npm run stored-log --')
  .description("Stores a small log of this version's making, which every later version is tested against.")
  .option('--replace', "replace this version's log; never once it is released")
  .parse();

if (storedReleases().includes(version) && !command.opts<{ replace?: boolean }>().replace) {
  command.error(
    `${version} has a stored log already. Raise the version in package.json, or give --replace if it is not released.`,
  );
}

writeStoredLog(version, await makeStoredLog((step) => console.error(step)));
console.log(`stored in ${folderOf(version)}`);
