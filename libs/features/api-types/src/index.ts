export type * from './audit';
export type * from './events';
export type * from './notifications';
export type * from './platform';
export type * from './rejections';
export type * from './report';
export type * from './routes';
export type * from './trains';
