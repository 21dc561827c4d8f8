export * from './date-time';
export * from './helsinki-time';
export * from './kinds';
export * from './names';
