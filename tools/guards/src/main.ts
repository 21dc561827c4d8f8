import { writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { Command } from 'commander';
import { format, resolveConfig } from 'prettier';
import { packageFile } from '@kulkutie/settings';
import { currentFacts } from './interface/current-facts';
import { lacking, readSnapshot, recordAdditions, SNAPSHOT } from './interface/snapshot';
import { schemaFiles } from './schema-files';

const program = new Command('guards');

program
  .command('record-interface')
  .description('Adds what is new in the public interface to its snapshot. Exits 1 if anything in it is gone.')
  .action(async () => {
    console.error('reading the public interface');
    const current = await currentFacts();
    const added = recordAdditions(SNAPSHOT, current);
    const broken = lacking(readSnapshot(SNAPSHOT), current);
    console.log(`${added.length} facts added to ${relative('.', SNAPSHOT)}`);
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
