export * from './feeds';
export * from './follower';
export * from './peer';
export type * from './ports';
