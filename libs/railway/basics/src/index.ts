export * from './about';
export * from './cap';
export * from './clock-ahead';
export * from './date-time';
export * from './fault';
export * from './field-type';
export * from './field-types';
export * from './fields';
export * from './helsinki-time';

export * from './names';
export * from './schema';
export * from './wording';
export * from './wrappers';
