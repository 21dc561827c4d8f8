import {
  eventId,
  PAUSE_CHANGED,
  type PauseChanged,
  type PauseRequest,
  type Pauses,
  PAUSES_STREAM,
} from '@kulkutie/contracts';
import { type EventLog, seal, type StreamHead, unseal } from '@kulkutie/event-log';

/** The senders that are paused. They are in the log, so that no older copy of NATS's store can take a pause back. */
export class PauseBook {
  private constructor(
    private readonly log: EventLog,
    private head: StreamHead,
    public pauses: Pauses,
  ) {}

  static async open(log: EventLog): Promise<PauseBook> {
    const [last] = await log.read(PAUSES_STREAM, { backwards: true, limit: 1 });
    return new PauseBook(log, last, last ? unseal<PauseChanged>(last).data.pauses : []);
  }

  isPaused(sender: string): boolean {
    return this.pauses.some((pause) => pause.sender === sender);
  }

  async set({ sender, paused, by, since }: PauseRequest): Promise<Pauses> {
    if (paused === this.isPaused(sender)) return this.pauses;
    const time = new Date().toISOString();
    const pauses = paused
      ? [...this.pauses, { sender, since: since ?? time }]
      : this.pauses.filter((pause) => pause.sender !== sender);
    const data: PauseChanged = { sender, paused, by, pauses };
    const id = eventId('pause', this.head?.hash ?? '', time);
    const event = seal(PAUSES_STREAM, this.head, { id, type: PAUSE_CHANGED, data, meta: { time } });
    await this.log.append([{ events: [event] }]);
    this.head = event;
    return (this.pauses = pauses);
  }
}
