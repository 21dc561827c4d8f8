export * from './element';
export * from './element-id';
export * from './element-name';
