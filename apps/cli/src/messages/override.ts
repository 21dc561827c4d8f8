import { UserError } from '@kulkutie/errors';
import type { Settings } from '@kulkutie/settings';
import { type SendOptions, sendSources } from './send';

export interface OverrideOptions extends SendOptions {
  readonly track?: string;
  readonly hide?: boolean;
  readonly release?: boolean;
  readonly reason?: string;
  readonly time?: string;
}

/** Sends one override, which validation checks like any other. Gives the exit code. */
export function override(
  [trainNumber, departureDate, stationCode]: readonly string[],
  options: OverrideOptions,
  settings: Settings,
): Promise<number> {
  const { track, hide, release, reason, time: scheduledTime } = options;
  const [action, ...others] = [track !== undefined && 'SET', hide && 'HIDE', release && 'RELEASE'].filter(
    Boolean,
  );
  if (!action || others.length > 0) throw new UserError('give one of --track, --hide and --release');
  const message = { trainNumber, departureDate, stationCode, scheduledTime, action, track, reason };
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(JSON.stringify(message));
  }
  return sendSources('override', [{ name: 'override', chunks, progress: () => '' }], options, settings);
}
