export * from './examples.fixture';
export * from './http.fixture';
export * from './traffic.fixture';
