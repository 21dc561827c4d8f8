import { type Command, Option } from 'commander';
import { portOwner } from '@kulkutie/nats-server';
import {
  flagOf,
  readSettings,
  recalled,
  runningPlatformIn,
  type SettingName,
  SETTINGS,
  type Settings,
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
  'plainNetwork',
];
/** For a command that can also go through api. */
export const ACT_FLAGS: SettingName[] = [...NATS_FLAGS, 'apiUrl'];
export const LOG_FLAGS: SettingName[] = ['data', 'logUrl', 'plainNetwork'];
export const HISTORY_FLAGS: SettingName[] = [...LOG_FLAGS, 'archive'];

/** Gives a command the flags of these settings. */
export function withSettings(command: Command, names: readonly SettingName[]): Command {
  for (const name of new Set(names)) {
    const setting: { value?: string; bare?: boolean; help: string; fallback?: string } = SETTINGS[name];
    const value = setting.bare ? `[${setting.value}]` : `<${setting.value}>`;
    const flag = setting.value ? `${flagOf(name)} ${value}` : flagOf(name);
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

/** With no folder named, a command that reads the log must find the same platform as one that talks to NATS. */
export function settingsOf(command: Command): Settings {
  const env = environmentOf(command);
  const settings = readSettings(env);
  const takesData = command.options.some(({ long }) => long === '--data');
  const named = env.KULKUTIE_DATA?.trim() || settings.natsUrl || settings.logUrl || settings.apiUrl;
  const data = takesData && !named && !runningPlatformIn(settings.data) && portOwner(settings);
  if (data) console.error(`kulkutie: using the platform that runs in ${data}`);
  const found = { ...settings, data: data || settings.data };
  return { ...readSettings(recalled(env, found)), data: found.data };
}
