export * from './feed-scope';
export { type FeedName, FEEDS } from './feeds';
