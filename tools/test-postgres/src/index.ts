export * from './find-postgres';
export * from './postgres-pair';
export * from './postgres-server';
