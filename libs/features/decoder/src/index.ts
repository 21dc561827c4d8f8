export * from './decode';
export * from './map-payloads';
export * from './received-item';
