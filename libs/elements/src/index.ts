export * from './check-element';
export * from './element';
export * from './element-id';
export * from './element-name';
export * from './limiting';
