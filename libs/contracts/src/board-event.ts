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
