import { maySend, type Previous, readAccessFile, type Removed, rightsOfEntry } from '@kulkutie/access';
import { table } from '@kulkutie/audit';
import type { Flags } from './edit';

export function sendingInWords(entry: Omit<Removed, 'was'>): string {
  const { clientSystems, kinds, stations } = rightsOfEntry(entry);
  return [
    `sends as ${clientSystems?.join(' or ') ?? 'any ClientSystem'}`,
    kinds ? `only ${kinds.join(', ')}` : 'all kinds',
    stations && `only for ${stations.join(', ')}`,
    entry.rate && `at most ${entry.rate} a second`,
  ]
    .filter(Boolean)
    .join('; ');
}

export function list({ access: file, json }: Flags): void {
  const access = readAccessFile(file);
  if (json) return console.log(JSON.stringify(access));
  const old = (previous: Previous | undefined): string =>
    previous && Date.parse(previous.until) > Date.now()
      ? `; its old secret works until ${previous.until}`
      : '';
  const rows = [
    ['platform', '', `everything${old(access.previousPlatformKey)}`],
    ...access.adapters.map((adapter) => [
      'adapter',
      adapter.name,
      sendingInWords(adapter) + old(adapter.previous),
    ]),
    ...access.subscribers.map(({ name, destination, previous }) => [
      'subscriber',
      name,
      `reads ${destination}${old(previous)}`,
    ]),
    ...access.tokens.map((token) => [
      'token',
      token.name,
      token.roles.join(', ') +
        (maySend(token) ? `; ${sendingInWords(token)}` : '') +
        (token.expires ? `; until ${token.expires}` : '') +
        old(token.previous),
    ]),
  ];
  console.log(table(['KIND', 'NAME', 'ACCESS'], rows));
}
