export * from './up';
