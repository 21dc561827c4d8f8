import { inertJson } from '@kulkutie/audit';
import { helsinkiText, printable } from '@kulkutie/basics';
import { mapAgain, type MappedAgain } from '@kulkutie/replay';
import type { Settings } from '@kulkutie/settings';
import { print } from '../messages/print';
import { startProgress } from '../progress';
import { type Flags, replayOptionsOf, withLog } from './flags';
import { counted } from './text';

export async function map(flags: Flags, settings: Settings): Promise<void> {
  const progress = startProgress();
  let count = 0;
  await withLog(settings, replayOptionsOf(flags, progress), async (log, options) => {
    for await (const one of mapAgain(log, options)) {
      count++;
      progress.done();
      await print(`${flags.json ? inertJson(one) : linesOf(one).map(printable).join('\n    ')}\n`);
    }
  });
  progress.done();
  console.error(`${counted(count, 'message')} of the period came through a mapping.`);
}

function linesOf({ id, time, sender, mapping, original, mapped, data, errors }: MappedAgain): string[] {
  return [
    `${helsinkiText(time)}  ${id}, from ${sender}, through version ${mapping.version} of its mapping`,
    ...(original ?? '(erased)')
      .trimEnd()
      .replaceAll('\t', '  ')
      .split(/\r?\n/)
      .map((line) => `| ${line}`),
    ...mapped.map((one) => ('result' in one ? `mapped to ${inertJson(one.result)}` : one.failure)),
    ...(errors?.map(({ code, message }) => `rejected, ${code}: ${message}`) ?? [
      `logged as ${inertJson(data)}`,
    ]),
  ];
}
