export * from './decode';
export * from './received-item';
