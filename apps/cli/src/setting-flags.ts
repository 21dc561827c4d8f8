import { type Command, Option } from 'commander';
import {
  flagOf,
  readSettings,
  type SettingName,
  type Settings,
  SETTINGS,
  variableOf,
} from '@kulkutie/settings';

export const NATS_FLAGS: SettingName[] = [
  'data',
  'natsUrl',
  'natsPort',
  'natsCreds',
  'natsCa',
  'natsCert',
  'natsKey',
];
export const LOG_FLAGS: SettingName[] = ['data', 'logUrl'];

/** Gives a command the flags of these settings. */
export function withSettings(command: Command, names: readonly SettingName[]): Command {
  for (const name of new Set(names)) {
    const setting: { value?: string; help: string; fallback?: string } = SETTINGS[name];
    const flag = setting.value ? `${flagOf(name)} <${setting.value}>` : flagOf(name);
    const fallback = setting.value && setting.fallback ? `default: ${setting.fallback}, ` : '';
    command.addOption(new Option(flag, `${setting.help} (${fallback}env: ${variableOf(name)})`));
  }
  return command;
}

/** The environment with the command's flags laid over it, as a child process should get it. */
export function environmentOf(command: Command): NodeJS.ProcessEnv {
  const flags = Object.entries(command.opts<Record<string, unknown>>()).filter(([name]) => name in SETTINGS);
  return {
    ...process.env,
    ...Object.fromEntries(flags.map(([name, value]) => [variableOf(name), String(value)])),
  };
}

export function settingsOf(command: Command): Settings {
  return readSettings(environmentOf(command));
}
