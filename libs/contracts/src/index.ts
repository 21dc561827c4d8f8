export * from './board-event';
export * from './cloud-event';
export * from './deliveries';
export * from './event';
export * from './event-types';
export * from './service-report';
export * from './subjects';
export * from './verdict';
