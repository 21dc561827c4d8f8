import { createReadStream } from 'node:fs';
import { splitInput } from '@kulkutie/decoding';
import type { Fault } from '@kulkutie/faults';
import { checkItem, decodePayload } from '@kulkutie/intake';
import { messageOf, UserError } from '@kulkutie/settings';
import type { Timetable } from '@kulkutie/timetables';

const NO_REGISTERS = { stations: new Map(), elements: new Map(), receivedAt: 0, sender: 'sim-timetables' };

/** Reads timetables as the platform would. One faulty timetable refuses them all, before anything is sent. */
export async function readTimetables(files: readonly string[]): Promise<Timetable[]> {
  const timetables: Timetable[] = [];
  for (const file of files) {
    try {
      for await (const timetable of timetablesIn(file)) timetables.push(timetable);
    } catch (error) {
      throw new UserError(`${file}: ${messageOf(error)}`);
    }
  }
  return timetables;
}

async function* timetablesIn(file: string): AsyncGenerator<Timetable> {
  let count = 0;
  const faulty = (faults: readonly Fault[]): Error =>
    new Error(`timetable ${count + 1}: ${faults.map(({ message }) => message).join('; ')}`);
  for await (const piece of splitInput('timetable', file === '-' ? process.stdin : createReadStream(file))) {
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
