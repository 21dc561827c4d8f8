import { writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { format, resolveConfig } from 'prettier';
import { packageFile } from '@kulkutie/settings';
import { currentFacts } from './interface/current-facts';
import { readChangelog, record, SNAPSHOT } from './interface/snapshot';
import { schemaFiles } from './schema-files';

const program = new Command('guards');

program
  .command('record-interface')
  .description('Records the public interface. Exits 1 for a break that the changelog does not tell of.')
  .action(async () => {
    console.error('reading the public interface');
    const broken = record(SNAPSHOT, await currentFacts(), readChangelog());
    for (const fact of broken) console.error(`no longer true: ${fact}`);
    process.exitCode = broken.length > 0 ? 1 : 0;
  });

program
  .command('schemas')
  .description("Writes the JSON Schemas in schemas/ from the kinds' definitions.")
  .action(async () => {
    for (const [name, schema] of Object.entries(schemaFiles())) {
      const filepath = packageFile('schemas', name);
      writeFileSync(
        filepath,
        await format(JSON.stringify(schema), { ...(await resolveConfig(filepath)), filepath }),
      );
    }
  });

await program.parseAsync();
