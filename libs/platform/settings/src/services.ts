import { ALL_SERVICES, type OptionalService, type ServiceName } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { flagOf, type SettingName, type Settings } from './settings';

/** The setting that turns each optional service on. */
const SWITCHES = {
  connector: 'digitraffic',
  bridge: 'bridges',
} as const satisfies Record<OptionalService, SettingName>;

const isOptional = (name: ServiceName): name is OptionalService => name in SWITCHES;

/** What `up` starts and health expects: those named, or else all but the optional ones whose setting is not given. */
export function servicesOf(
  settings: Settings,
  names: readonly string[] | undefined = settings.services,
): ServiceName[] {
  if (!names) return ALL_SERVICES.filter((name) => !isOptional(name) || settings[SWITCHES[name]]);
  const unknown = names.find((name) => !(ALL_SERVICES as readonly string[]).includes(name));
  if (unknown === undefined) return ALL_SERVICES.filter((name) => names.includes(name));
  throw new UserError(`--services names "${unknown}"; the services are ${ALL_SERVICES.join(', ')}`);
}

/** The value of the setting without which an optional service has nothing to do. */
export function switchOf(service: OptionalService, settings: Settings): string {
  const value = settings[SWITCHES[service]];
  if (value === undefined) throw new UserError(`${service} needs ${flagOf(SWITCHES[service])}`);
  return value;
}
