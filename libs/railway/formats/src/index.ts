export { type Repair, repairEncoding, repairText } from './double-encoding';
export { decodeText } from './encoding';
export type { FormatName } from './formats';
export type { Input } from './input-window';
export { MAX_ITEMS, TOO_MANY_ITEMS } from './limits';
export { type Item, readItems } from './read-items';
export { type Piece, SPLIT_LIMITS, splitInput, type SplitLimits } from './split-input';
