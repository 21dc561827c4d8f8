export * from './deliveries';
export * from './entry';
export * from './event-kind';
export * from './summary';
export * from './table';
export * from './timeline-csv';
export * from './timeline-text';
export * from './wording';
