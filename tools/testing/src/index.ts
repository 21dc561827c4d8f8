export * from '@kulkutie/test-basics';
export * from '@kulkutie/test-nats';
export * from './collect';
export * from './run-cli';
export * from './send';
export * from './start-platform';
