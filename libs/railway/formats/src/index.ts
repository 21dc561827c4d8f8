export { columnKey } from './csv';
export type { FormatName } from './frames';
export { MAX_ITEMS, TOO_MANY_ITEMS } from './limits';
export { type Item, readForeignItems, readItems } from './read-items';
export { readRows } from './read-rows';
export { type Input, type Piece, splitInput } from './split-input';
export { decodeText, utf16Of } from './text';
export { xmlDocument } from './xml-document';
