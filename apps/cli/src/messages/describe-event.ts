import { helsinkiText, printable } from '@kulkutie/basics';
import { type CloudEvent, REJECTED, type Rejection } from '@kulkutie/contracts';
import { definitionOf, kindOfType } from '@kulkutie/kinds';
import { faultLines } from './verdict-report';

/** An event as a line for people, with a line more for each fault of a rejection. */
export function describeEvent({ id, type, time, data }: CloudEvent): string[] {
  const line = (kind: string, text: string): string =>
    printable(`${helsinkiText(time)}  ${kind.padEnd(11)}  ${text}`);
  if (type === REJECTED) {
    const rejection = data as Rejection;
    return [line('rejected', `${rejection.kind} from ${rejection.sender} ${id}`), ...faultLines(rejection)];
  }
  const kind = kindOfType(type);
  if (kind === undefined) return [line(type, id)];
  const { summary, tailLine = summary } = definitionOf(kind);
  return [line(kind, tailLine(data))];
}
