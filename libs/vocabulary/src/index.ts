export * from './clock-ahead';
export * from './date-time';
export * from './field-types';
export * from './helsinki-time';
export * from './kinds';
export * from './names';
