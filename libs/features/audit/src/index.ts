export * from './deliveries';
export * from './entry';
export * from './event-kind';
export * from './moment';
export * from './summary';
export * from './timeline-csv';
export * from './timeline-text';
