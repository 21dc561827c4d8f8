export * from './feeds';
export * from './trip';
