#!/usr/bin/env node
import { Command } from 'commander';
import { UserError } from '@kulkutie/errors';
import { packageInfo } from '@kulkutie/settings';
import { addArchiveCommands } from './archive/commands';
import { addAuditCommands, addCompareCommand, addReportCommand } from './audit/commands';
import { addEraseCommands } from './erase/commands';
import { addEvidenceCommands } from './evidence/commands';
import { addMappingCommands } from './mapping/commands';
import { addMessageCommands } from './messages/commands';
import { addPlatformCommands } from './platform/commands';
import { addReplayCommands } from './replay/commands';
import { addRulesCommands } from './rules/commands';
import { addSignInCommands } from './sign-in/commands';
import { addSimulateCommands } from './simulate/commands';

const { version, description } = packageInfo();

const program = new Command('kulkutie').description(description).version(version);
// Exit status 1 is a command's own answer, such as "rejected", so a faulty command line gets 2.
program.exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));
addPlatformCommands(program);
addSignInCommands(program);
addMessageCommands(program);
addRulesCommands(program);
addMappingCommands(program);
addSimulateCommands(program);
addAuditCommands(program);
addReportCommand(program);
addCompareCommand(program);
addEvidenceCommands(program);
addReplayCommands(program);
addArchiveCommands(program);
addEraseCommands(program);

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof UserError ? `kulkutie: ${error.message}` : error);
  process.exit(error instanceof UserError ? 2 : 70);
}
