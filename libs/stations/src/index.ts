export * from './check-station';
export * from './register-warnings';
export * from './station';
