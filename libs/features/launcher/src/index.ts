export * from './service-names';
export * from './up';
