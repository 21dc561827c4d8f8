export * from './api-form';
export * from './differences';
export * from './geometry';
export * from './location';
export * from './notification';
export * from './notification-id';
export * from './places';
