export * from './mapper';
export * from './mapping-file';
