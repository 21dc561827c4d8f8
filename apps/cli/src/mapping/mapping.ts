import { printable } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import { FaultyMapping, readMapping } from '@kulkutie/mapping';
import { setMapping } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { Mappings } from '@kulkutie/validator';
import { nameOf } from '../messages/names';
import { openLog } from '../open-log';
import { control } from '../sign-in/platform-api';

export interface Flags {
  json?: boolean;
}

/** With no file, it removes. */
export async function change(
  { sender: name, kind, file }: { sender: string; kind: string; file?: string },
  { json }: Flags,
  settings: Settings,
): Promise<void> {
  const sender = nameOf('the sender name', name);
  const text = file === undefined ? undefined : await mappingIn(file);
  if (text === null) return;
  const path = `/senders/${sender}/mappings/${kind}`;
  const { mapping, isNew } = await control(settings, [file ? 'PUT' : 'DELETE', path, text], (nats, by) =>
    setMapping(nats, { sender, kind, text, by }),
  );
  // A mistyped name would otherwise leave the real mapping in force, unnoticed.
  if (!mapping) throw new UserError(`${sender} has no mapping for ${kind}; see \`kulkutie mapping show\``);
  const { id, version } = mapping;
  const state = isNew ? 'now' : 'already';
  if (json) console.log(JSON.stringify({ status: isNew ? 'accepted' : 'duplicate', id, version }));
  else if (text === undefined) console.log(`The mapping of ${sender} for ${kind} is ${state} removed.`);
  else console.log(`This mapping of ${sender} for ${kind} is ${state} in force, as version ${version}.`);
}

/** Null if the file is faulty, which is then the command's answer. */
export async function mappingIn(file: string): Promise<string | null> {
  return readMapping(file).catch((error: unknown) => {
    if (!(error instanceof FaultyMapping)) throw error;
    console.error(error.message);
    process.exitCode = 1;
    return null;
  });
}

export async function show(
  { sender, kind }: { sender?: string; kind?: string },
  { json }: Flags,
  settings: Settings,
): Promise<void> {
  const log = await openLog(settings);
  const mappings = await Mappings.open(log).finally(() => log.close());
  const found = mappings.changes.filter(
    (one) => one.text !== undefined && one === mappings.last(sender ?? one.sender, kind ?? one.kind),
  );
  if (kind) {
    if (!found[0]) throw new UserError(`${sender} has no mapping for ${kind}`);
    return console.log(json ? JSON.stringify(found[0]) : found[0].text?.trimEnd());
  }
  const lines = found.map((one) =>
    printable(`${one.sender} ${one.kind}: version ${one.version}, by ${one.by}`),
  );
  console.log(json ? JSON.stringify(found) : lines.join('\n') || 'No mapping is in force.');
}
