import type { ClientSystemFigures } from '@kulkutie/contracts';

const GAPS_KEPT = 10;

/**
 * The figures after one more route set. A late MessageID fills its gap, and any other low one starts anew, unless it
 * is a duplicate's. A duplicate with a new ID is no repeat: Digitraffic brought that route first.
 */
export function figuresAfter(
  before: ClientSystemFigures | undefined,
  { messageId, timeStamp }: { readonly messageId?: number; readonly timeStamp: string },
  receivedAt: number,
  isDuplicate: boolean,
): ClientSystemFigures {
  const skewSeconds = Math.round((Date.parse(timeStamp) - receivedAt) / 1000) || 0;
  const figures = { missingMessageIds: 0, gaps: [], ...before, skewSeconds };
  const { lastMessageId: last, missingMessageIds: missing, gaps } = figures;
  if (messageId === undefined) return figures;
  const filled = gaps.find(({ from, to }) => from <= messageId && messageId <= to);
  if (filled && last !== undefined && messageId < last) {
    const rest = [
      { from: filled.from, to: messageId - 1 },
      { from: messageId + 1, to: filled.to },
    ].filter(({ from, to }) => from <= to);
    const open = gaps.flatMap((gap) => (gap === filled ? rest : gap));
    return { ...figures, missingMessageIds: missing - 1, gaps: open.slice(-GAPS_KEPT) };
  }
  if (isDuplicate && before && messageId <= (last ?? 0)) return before;
  if (last === undefined || messageId <= last + 1) return { ...figures, lastMessageId: messageId };
  return {
    ...figures,
    lastMessageId: messageId,
    missingMessageIds: missing + messageId - last - 1,
    gaps: [...gaps, { from: last + 1, to: messageId - 1 }].slice(-GAPS_KEPT),
  };
}
