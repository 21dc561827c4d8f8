import type { Overview } from '@kulkutie/api-types';
import { MINUTE } from '../time/helsinki';
import { countOf } from '../ui/wording';

const QUIET_AFTER = 10 * MINUTE;

/** `moment` is undefined while we could not hear a system that spoke. */
export function speechOf(lastAt: string, moment: number | undefined): 'Speaking' | 'Quiet' | 'Unknown' {
  if (moment === undefined) return 'Unknown';
  return moment - Date.parse(lastAt) > QUIET_AFTER ? 'Quiet' : 'Speaking';
}

/** What the overview's tables mark, in sentences. */
export function troublesOf(
  { clientSystems, destinations }: Pick<Overview, 'clientSystems' | 'destinations'>,
  moment: number | undefined,
): string[] {
  const quiet = clientSystems.filter(({ lastAt }) => speechOf(lastAt, moment) === 'Quiet');
  return [
    ...(quiet.length > 0 ? [`Quiet CTC systems: ${quiet.map(({ name }) => name).join(', ')}`] : []),
    ...destinations.flatMap(({ name, skipped }) =>
      skipped > 0 ? `${countOf(skipped, 'event')} skipped for ${name}` : [],
    ),
  ];
}
