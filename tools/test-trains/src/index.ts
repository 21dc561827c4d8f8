export * from './any-messages';
export * from './examples';
