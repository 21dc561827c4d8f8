export * from './chained-publisher';
export * from './checkpoint';
export * from './connect';
export * from './ordered-reader';
export * from './outgoing';
export * from './packing';
export * from './received-item';
export * from './streams';
