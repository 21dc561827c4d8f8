import { type Input, JUDGED_KINDS, type StreamReader } from '@kulkutie/announcing';
import { ALL, type CloudEvent } from '@kulkutie/contracts';
import type { Position } from '@kulkutie/event-log';
import { type Delivery, placeInLog, POSITION_HEADER } from '@kulkutie/nats';
import type { Logger } from '@kulkutie/runtime';

const WANTED = JUDGED_KINDS.map((kind) => `kulkutie.out.${ALL}.${kind}.`);
const decoder = new TextDecoder();

/** Picks what the judge needs out of the destination `all`. One serves one shift. */
export class Inputs {
  /** After a restore, `all` can begin with messages from the earlier log, whose positions were others. */
  private positionsHold = false;

  constructor(
    private readonly log: StreamReader,
    private readonly logger: Logger,
  ) {}

  async of(deliveries: readonly Delivery[]): Promise<Input[]> {
    const inputs: Input[] = [];
    for (const delivery of deliveries) {
      if (!WANTED.some((prefix) => delivery.subject.startsWith(prefix))) continue;
      const event = cloudEventOf(delivery);
      const claimed = delivery.headers?.get(POSITION_HEADER);
      const position = event && (this.positionsHold ? claimed : await this.positionInLog(event.id, delivery));
      if (!event || !position) {
        this.logger.error(
          { id: event?.id, sequence: delivery.sequence },
          'passed over a message that is not in the log',
        );
        continue;
      }
      this.logger.debug({ id: event.id }, 'judging');
      inputs.push({ id: event.id, type: event.type, time: event.time, position, data: event.data });
    }
    return inputs;
  }

  private async positionInLog(id: string, { headers }: Delivery): Promise<Position | undefined> {
    const place = placeInLog(headers);
    const [stored] = place ? await this.log.read(place.stream, { from: place.revision, limit: 1 }) : [];
    if (stored?.id !== id) return undefined;
    this.positionsHold = !stored.imported && stored.position === headers?.get(POSITION_HEADER);
    return stored.position;
  }
}

/** Only routing publishes to `all`, but a stray message must not block the ones behind it. */
function cloudEventOf({ data }: Delivery): CloudEvent | undefined {
  try {
    const event = JSON.parse(decoder.decode(data)) as CloudEvent;
    return event.id && event.time ? event : undefined;
  } catch {
    return undefined;
  }
}
