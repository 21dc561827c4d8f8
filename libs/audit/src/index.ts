export * from './entry';
export * from './event-kind';
export * from './summary';
export * from './timeline-text';
export * from './timeline-csv';
export * from './moment';
