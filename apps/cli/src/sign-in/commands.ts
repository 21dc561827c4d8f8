import type { Command } from 'commander';
import { settingsOf, withSettings } from '../setting-flags';

export function addSignInCommands(program: Command): void {
  withSettings(program.command('login'), ['data', 'apiUrl', 'plainNetwork'])
    .description('sign in through any browser, so that the log names you')
    .action(async (_: object, command: Command) => (await import('./login')).login(settingsOf(command)));
  withSettings(program.command('logout'), ['plainNetwork'])
    .description('forget the sign-in, and have the provider revoke it')
    .action(async (_: object, command: Command) => (await import('./login')).logout(settingsOf(command)));
}
