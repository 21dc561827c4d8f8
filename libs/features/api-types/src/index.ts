export * from './desk';
export * from './events';
export * from './field';
export * from './input';
export * from './notifications';
export * from './platform';
export * from './report';
export * from './trains';
