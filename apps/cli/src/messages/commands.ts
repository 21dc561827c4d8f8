import type { Command } from 'commander';

export function addMessageCommands(program: Command): void {
  void program;
}
