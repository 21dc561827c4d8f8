export * from './conflict';
