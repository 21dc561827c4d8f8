import { clientSystemsOf, readAccessFile } from '@kulkutie/access';
import { table } from '../table';
import type { Flags } from './edit';

export function list({ access: file, json }: Flags): void {
  const access = readAccessFile(file);
  if (json) return console.log(JSON.stringify(access));
  const sending = (name: string): string =>
    `sends as ${clientSystemsOf(access, name)?.join(' or ') ?? 'any ClientSystem'}`;
  const rows = [
    ...access.adapters.map(({ name }) => ['adapter', name, sending(name)]),
    ...access.subscribers.map(({ name, destination }) => ['subscriber', name, `reads ${destination}`]),
    ...access.tokens.map(({ name, roles }) => [
      'token',
      name,
      roles.join(', ') + (roles.every((role) => role === 'reader') ? '' : `; ${sending(name)}`),
    ]),
  ];
  console.log(table(['KIND', 'NAME', 'ACCESS'], [['platform', '', 'everything'], ...rows]));
}
