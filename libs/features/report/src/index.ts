export * from './report';
export * from './report-csv';
export * from './report-text';
