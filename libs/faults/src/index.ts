export * from './cap';
export * from './fault';
export * from './field-type';
export * from './validation-errors';
export * from './wording';
export * from './wrappers';
