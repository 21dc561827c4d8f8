import { limitsOf, type Previous, readAccessFile } from '@kulkutie/access';
import { table } from '@kulkutie/audit';
import type { Flags } from './edit';

export function list({ access: file, json }: Flags): void {
  const access = readAccessFile(file);
  if (json) return console.log(JSON.stringify(access));
  const sending = (name: string): string => {
    const { clientSystems, kinds, stations, rate } = limitsOf(access, name);
    return [
      `sends as ${clientSystems?.join(' or ') ?? 'any ClientSystem'}`,
      kinds && `only ${kinds.join(', ')}`,
      stations && `only for ${stations.join(', ')}`,
      rate && `at most ${rate} a second`,
    ]
      .filter(Boolean)
      .join('; ');
  };
  const old = (previous: Previous | undefined): string =>
    previous && Date.parse(previous.until) > Date.now()
      ? `; its old secret works until ${previous.until}`
      : '';
  const rows = [
    ['platform', '', `everything${old(access.previousPlatformKey)}`],
    ...access.adapters.map(({ name, previous }) => ['adapter', name, sending(name) + old(previous)]),
    ...access.subscribers.map(({ name, destination, previous }) => [
      'subscriber',
      name,
      `reads ${destination}${old(previous)}`,
    ]),
    ...access.tokens.map(({ name, roles, previous }) => [
      'token',
      name,
      roles.join(', ') +
        (roles.every((role) => role === 'reader') ? '' : `; ${sending(name)}`) +
        old(previous),
    ]),
  ];
  console.log(table(['KIND', 'NAME', 'ACCESS'], rows));
}
