import { Controller, Headers, Inject, Query, Res } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { TEXT } from '@kulkutie/api-types';
import { STATION_CODE } from '@kulkutie/basics';
import { REJECTED, type Rejection, toCloudEvent } from '@kulkutie/contracts';
import { type EventLog, type Guard, LogProcessor, type StoredEvent, unseal } from '@kulkutie/event-log';
import { type Kind, kindOfType, KINDS } from '@kulkutie/kinds';
import { readEvent, takeTurn } from '@kulkutie/read-models';
import { factsOf } from '@kulkutie/routing-rules';
import { EVENT_STREAM, Read, Refuses } from '../http/decorators';
import { type EventStream, EventStreams } from '../http/event-streams';
import { InQuery, listOf, oneOf } from '../http/parameter-types';
import { Refusal } from '../http/problem';
import { Room } from '../http/room';
import { Records } from './records';

const MAX_LISTENERS = 64;
const FEW_EVENTS = 10;
/** Stands for the start of the log, where no event has an ID to give. */
const START = 'start';

class LiveQuery {
  @InQuery(listOf(oneOf([...KINDS, 'rejected'])), 'Only these kinds.') kinds?: string[];
  @InQuery(STATION_CODE, 'Only those that name this station.') station?: string;
}

/** Each listener reads the log at its own pace, so one that stalls holds one batch and slows nobody. */
@ApiTags('Live events')
@Controller()
export class LiveController {
  private readonly room = new Room(MAX_LISTENERS);

  constructor(
    @Inject(Records) private readonly records: Records,
    @Inject(EventStreams) private readonly streams: EventStreams,
  ) {}

  @Read('/live', 'Server-Sent Events: each new event and rejection as a CloudEvent', TEXT, EVENT_STREAM)
  @ApiHeader({ name: 'last-event-id', required: false, description: 'Resume after this event.' })
  @Refuses(410, 'The log has no event with that `Last-Event-ID`.')
  async live(
    @Query() query: LiveQuery,
    @Headers('last-event-id') lastId: string | undefined,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const log = await this.records.log();
    const start = await this.startOf(log, lastId);
    const leave = this.room.enter(reply.request.ip);
    if (!leave) throw new Refusal(503, `${MAX_LISTENERS} clients are listening already`);

    let stream: EventStream | undefined;
    try {
      stream = this.streams.open(reply);
      if (stream) await this.follow(log, start, query, stream, Boolean(lastId));
    } finally {
      leave();
      stream?.close();
    }
  }

  private async follow(
    log: EventLog,
    start: StoredEvent | undefined,
    query: LiveQuery,
    stream: EventStream,
    resumes: boolean,
  ): Promise<void> {
    // An ID with no data is no event, but lets a client resume that is cut off before its first one.
    stream.write(`id: ${start?.id ?? START}\n\n`);
    if (resumes) await takeTurn();
    await new LogProcessor(log, {
      // The client keeps the checkpoint, as its Last-Event-ID.
      checkpoint: { load: () => start?.position },
      handle: async (events, guard) => {
        const isBacklog = events.length > FEW_EVENTS;
        if (isBacklog) await takeTurn();
        stream.write(framesOf(events, query, guard));
        await stream.drained();
        // Reading the next batch is a step too.
        if (isBacklog) await takeTurn();
      },
      setAside: this.records.setAside,
    }).run(stream.closed);
  }

  private async startOf(log: EventLog, lastId: string | undefined): Promise<StoredEvent | undefined> {
    if (!lastId) return log.last();
    if (lastId === START) return undefined;
    const row = (await this.records.view({})).byId(lastId);
    if (!row) throw new Refusal(410, 'the log has no event with that Last-Event-ID; connect without it');
    return readEvent(log, row);
  }
}

function framesOf(events: readonly StoredEvent[], { kinds, station }: LiveQuery, guard: Guard): string {
  const frameOf = (event: StoredEvent): string => {
    const kind = event.type === REJECTED ? 'rejected' : kindOfType(event.type);
    if (kind === undefined || event.imported || kinds?.includes(kind) === false) return '';
    const logged = unseal(event);
    if (station !== undefined && !stationsOf(kind, logged.data)?.includes(station)) return '';
    return `id: ${event.id}\ndata: ${JSON.stringify(toCloudEvent(logged))}\n\n`;
  };
  return events.map((event) => guard(event.id, () => frameOf(event)) ?? '').join('');
}

/** As the routing rules' condition `station` sees them. */
function stationsOf(kind: Kind | 'rejected', data: unknown): readonly string[] | undefined {
  return kind === 'rejected' ? (data as Rejection).about?.stationCodes : factsOf(kind, data).stations;
}
