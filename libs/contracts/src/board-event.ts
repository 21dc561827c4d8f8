/** A live board gives a `status` this often, so a screen that hears nothing for longer knows that it is cut off. */
export const BOARD_STATUS_MS = 5000;

export interface BoardStatus {
  readonly time: string;
  /** Changes may be missing, for the `reason`. */
  readonly stale: boolean;
  readonly reason?: string;
}

/** `board` replaces all that a screen has. `call` replaces the call with its `callId`, or takes it away. */
export type BoardEventOf<Board extends { readonly calls: readonly object[] }> =
  | { readonly type: 'board'; readonly data: Board }
  | { readonly type: 'call'; readonly data: Board['calls'][number] & { readonly removed?: true } }
  | { readonly type: 'status'; readonly data: BoardStatus };

/**
 * A board over NATS. The answer to a request is one of these, gzipped, with the board; each of the news that follow
 * has the next `sequence`. `feed` names one api process's run of numbers.
 */
export interface BoardPacket<Event> {
  readonly feed: string;
  readonly sequence: number;
  readonly events: readonly Event[];
}

export interface BoardRefusal {
  readonly status: number;
  readonly detail: string;
}

/** A feed that no screen has asked to keep for three times this long is ended. */
export const BOARD_KEEP_MS = 20_000;

export const boardSubjects = {
  /** Request: `{from, to}`, both optional. */
  get: (station: string): string => `kulkutie.board.get.${station}`,
  news: (station: string): string => `kulkutie.board.news.${station}`,
  /** An api has started, so the feeds of the one before it may be gone. */
  started: 'kulkutie.board.started',
  /** The payload is a feed's name. */
  keep: 'kulkutie.board.keep',
} as const;
