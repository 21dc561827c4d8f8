export * from './report';
export * from './report-csv';
export * from './report-text';
export * from './trial-page';
export * from './trial-report';
