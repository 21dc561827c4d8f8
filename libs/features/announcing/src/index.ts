export type { JournalLog } from './journal';
export * from './judge';
export { eventsOf, type StreamReader } from './stream-reading';
