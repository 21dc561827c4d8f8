export * from './examples';
export * from './http';
export * from './traffic';
