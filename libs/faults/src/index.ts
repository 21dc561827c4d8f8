export * from './cap';
export * from './fault';
export * from './validation-errors';
export * from './wording';
