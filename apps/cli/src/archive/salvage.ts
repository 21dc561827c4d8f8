import { salvageLog, sealText } from '@kulkutie/archive';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { type ArchiveOptions, checking } from './outcome';
import { isPiped, refuseExisting, withOutputFile } from './output-file';

const CAUSES = {
  unreadable: 'cannot be read',
  missing: 'is gone',
  changed: 'does not match its hash',
  attachment: 'is saved, but its original or free text is lost',
};

export async function salvage(settings: Settings, path: string, options: ArchiveOptions): Promise<void> {
  refuseExisting(path, 'a salvage');
  const { seal, damage, unreadable, lost, rewritten } = await checking(options, (check) =>
    withOutputFile(path, (write) => salvageLog((onDamage) => openLog(settings, { onDamage }), write, check)),
  );
  const intact = !damage && unreadable.length + lost.length + rewritten === 0;
  if (!intact) process.exitCode = 1;
  const print = isPiped(path) ? console.error : console.log;
  const saved = { events: seal.events, seal: damage ? undefined : sealText(seal) };
  if (options.json) return print(JSON.stringify({ intact, ...saved, damage, unreadable, lost, rewritten }));
  print(`saved ${seal.events} events; ${intact ? 'nothing is lost' : `${lost.length} are known to be lost`}`);
  for (const message of unreadable) print(message);
  for (const { stream, revision, code } of lost)
    print(`  stream ${JSON.stringify(stream)}, revision ${revision} ${CAUSES[code]}`);
  if (rewritten > 0)
    print(
      `${rewritten} saved events followed or named a lost one and have new hashes, so seals from after the loss no longer hold`,
    );
  print(damage ? `${path}.damaged cannot be imported: ${damage.message}` : `seal: ${saved.seal}`);
}
