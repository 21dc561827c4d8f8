import type { Findings, Known, MarkedSeal } from '@kulkutie/archive';
import type { EventRef } from '@kulkutie/contracts';
import { LogMark, type Settings } from '@kulkutie/settings';

/** Runs a check of the log against what its data folder knows of it, and keeps the new seal there. */
export async function withLastSeal<T extends Findings & Pick<MarkedSeal, 'bookmark'>>(
  settings: Settings,
  check: (known: Known) => Promise<T>,
): Promise<T> {
  const findings = await check(knownOf(settings));
  if (!findings.damage) new LogMark(settings, 'seal').set({ ...findings.seal, bookmark: findings.bookmark });
  return findings;
}

export function knownOf(settings: Settings): Known {
  return {
    seal: new LogMark<MarkedSeal>(settings, 'seal').value,
    newest: new LogMark<EventRef>(settings, 'newest').value,
    wayOut: `${settings.data} has noted this of its log. Restore a backup or, if the events are gone for good, start once with --accept-lost-history`,
  };
}
