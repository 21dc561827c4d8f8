export * from './addresses';
export * from './http-tls';
export * from './package-root';
export * from './running-platform';
export * from './services';
export * from './settings';
export * from './text-file';
export * from './unfinished-import';
