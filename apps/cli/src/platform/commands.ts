import type { Command } from 'commander';

export function addPlatformCommands(program: Command): void {
  void program;
}
