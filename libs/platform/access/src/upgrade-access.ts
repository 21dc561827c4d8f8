import { withoutAbsent } from '@kulkutie/basics';
import type { Access, Adapter, Token } from './access';
import { maySend } from './sending-rights';

/**
 * Version 1 allowed all that it did not limit, and a limit on an adapter or a token held for both of that name.
 * This writes those rights out.
 */
export function upgradeAccess(access: Access): Access {
  const writtenOut = <Entry extends Adapter | Token>(entry: Entry): Entry => {
    const namesakes = [...access.adapters, ...access.tokens].filter(({ name }) => name === entry.name);
    const listed = (limit: 'clientSystems' | 'kinds' | 'stations'): string[] | undefined => {
      const values = namesakes.flatMap((namesake) => namesake[limit] ?? []);
      return values.length > 0 ? [...new Set(values)] : undefined;
    };
    const limits = {
      clientSystems: listed('clientSystems') ?? 'any',
      kinds: listed('kinds') ?? 'all',
      stations: listed('stations'),
    };
    return { ...entry, ...withoutAbsent(limits) };
  };
  return {
    ...access,
    version: 2,
    adapters: access.adapters.map(writtenOut),
    tokens: access.tokens.map((token) => (maySend(token) ? writtenOut(token) : token)),
  };
}
