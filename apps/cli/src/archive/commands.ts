import { type Command, Option } from 'commander';
import type { SettingName } from '@kulkutie/settings';
import type { PackOptions } from '../evidence/verify-pack';
import { LOG_FLAGS, settingsOf, withSettings } from '../setting-flags';
import type { ArchiveOptions } from './outcome';

function archiveCommand(program: Command, name: string, notes: string, more: SettingName[] = []): Command {
  return withSettings(program.command(name), [...LOG_FLAGS, ...more])
    .option('--seal <seal>', 'an earlier seal, or a file that holds one, which must still be true')
    .option('--json', 'print the outcome as JSON')
    .addHelpText('after', `\n${notes}\nExit status: 0 intact, 1 damaged, 2 could not be done.`);
}

export function addArchiveCommands(program: Command): void {
  archiveCommand(
    program,
    'verify',
    'The log is also held against the last seal, which the data folder keeps. Keep a\ncopy out of reach of those who can write there. It stays true as the log grows or moves.',
    ['archive'],
  )
    .description('check that the event log is untouched, and print its seal; or check an evidence pack')
    .argument('[file]', 'check this export or pack instead of the log; - is standard input')
    .argument('[increments...]', 'the increments that follow it, oldest first')
    .addOption(
      new Option('--key <file>', 'the public key that an evidence pack must be signed with').conflicts(
        'seal',
      ),
    )
    .addOption(new Option('--html', 'print a pack that holds as a page to read').conflicts('json'))
    .action(
      async (
        file: string | undefined,
        increments: string[],
        options: ArchiveOptions & PackOptions,
        command: Command,
      ) => {
        const paths = file === undefined ? [] : [file, ...increments];
        if (options.key !== undefined || options.html) {
          const { verifyPack } = await import('../evidence/verify-pack');
          return verifyPack(paths, options);
        }
        const { verify } = await import('./verify');
        await verify(settingsOf(command), paths, options);
      },
    );

  archiveCommand(
    program,
    'export',
    'Safe while the platform runs. The file appears only once it is whole and checked.',
  )
    .description('write the event log as JSON Lines, for a backup or a move')
    .argument('[file]', 'where to write, gzipped if it ends in .gz; - is standard output', '-')
    .option('--after <seal>', 'write only what came after this seal, or after this earlier export')
    .action(async (file: string, options: ArchiveOptions, command: Command) => {
      const { exportTo } = await import('./export');
      await exportTo(settingsOf(command), file, options);
    });

  archiveCommand(
    program,
    'import',
    'The whole file is checked before anything is written. The log must be empty, or\nhold a first part of the file. Safe to repeat. Nothing is sent to destinations.',
  )
    .description('add the events of an export to the event log')
    .argument('[file]', 'an export, plain or gzipped; - is standard input', '-')
    .argument('[increments...]', 'the increments that follow it, oldest first')
    .action(async (file: string, increments: string[], options: ArchiveOptions, command: Command) => {
      const { importFrom } = await import('./import');
      await importFrom(settingsOf(command), [file, ...increments], options);
    });

  withSettings(program.command('archive'), LOG_FLAGS)
    .description('move old history from the event log into sealed files, one for each day')
    .argument('<folder>', 'where the files go')
    .requiredOption('--before <time>', 'archive what was recorded before this date or time')
    .option('--json', 'print the outcome as JSON')
    .addHelpText(
      'after',
      '\nNothing is removed before its file has been read back. The log keeps what the\nplatform needs. Safe while the platform runs, and to interrupt and repeat.',
    )
    .action(async (folder: string, options: ArchiveOptions & { before: string }, command: Command) => {
      const { archive } = await import('./archive');
      await archive(settingsOf(command), folder, options);
    });

  withSettings(program.command('salvage'), LOG_FLAGS)
    .description('copy all that can be read from a damaged log, and list what cannot')
    .argument('[file]', 'the export to write, gzipped if it ends in .gz; - is standard output', '-')
    .option('--json', 'print the outcome as JSON')
    .addHelpText(
      'after',
      '\nThe log is left as it is. Import the file into a new data folder.\nExit status: 0 nothing lost, 1 something lost, 2 could not be done.',
    )
    .action(async (file: string, options: ArchiveOptions, command: Command) => {
      const { salvage } = await import('./salvage');
      await salvage(settingsOf(command), file, options);
    });

  withSettings(program.command('compact'), LOG_FLAGS)
    .description('shrink a SQLite log that version 0.1.0 wrote')
    .option('--json', 'print the outcome as JSON')
    .addHelpText(
      'after',
      '\nEvents, hashes and seals stay the same. Safe while the platform runs, and to\ninterrupt and repeat. Earlier versions cannot open the log afterwards.',
    )
    .action(async (options: ArchiveOptions, command: Command) => {
      const { compact } = await import('./compact');
      await compact(settingsOf(command), options);
    });
}
