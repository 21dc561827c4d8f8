import { createReadStream, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Fault } from '@kulkutie/basics';
import { messageOf, UserError } from '@kulkutie/errors';
import { splitInput } from '@kulkutie/formats';
import { CATALOG } from '@kulkutie/kinds';
import { checkItem, decodePayload, type Timetable } from '@kulkutie/kinds';

const NO_REGISTERS = { stations: new Map(), elements: new Map(), receivedAt: 0, sender: 'sim-timetables' };

/** Reads timetables as the platform would. One faulty timetable refuses them all, before anything is sent. */
export async function readTimetables(paths: readonly string[]): Promise<Timetable[]> {
  const timetables: Timetable[] = [];
  for (const file of paths.flatMap(filesAt)) {
    try {
      for await (const timetable of timetablesIn(file)) timetables.push(timetable);
    } catch (error) {
      throw new UserError(`${file}: ${messageOf(error)}`);
    }
  }
  return timetables;
}

function filesAt(path: string): string[] {
  if (path === '-' || !statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => /^[^.].*\.jsonl?$/i.test(name));
  if (names.length === 0) throw new UserError(`${path}: the folder has no .json or .jsonl files`);
  return names.sort().map((name) => join(path, name));
}

async function* timetablesIn(file: string): AsyncGenerator<Timetable> {
  let count = 0;
  const faulty = (faults: readonly Fault[]): Error =>
    new Error(`timetable ${count + 1}: ${faults.map(({ message }) => message).join('; ')}`);
  for await (const piece of splitInput(
    CATALOG.timetable.formats,
    file === '-' ? process.stdin : createReadStream(file),
  )) {
    if (piece.fault) throw faulty([piece.fault]);
    for (const item of decodePayload('timetable', piece.payload)) {
      if (item.faults) throw faulty(item.faults);
      const checked = checkItem('timetable', item, NO_REGISTERS);
      if (!checked.ok) throw faulty(checked.errors);
      count++;
      yield checked.value.data as Timetable;
    }
  }
}
