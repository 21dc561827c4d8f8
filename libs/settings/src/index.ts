export * from './package-root';
export * from './settings';
export * from './user-error';
