export * from './files-holding';
export * from './shared-data';
export * from './temp-folder';
export * from './wait-for';
