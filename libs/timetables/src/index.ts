export * from './check-timetable';
export { type DigitrafficRow, type DigitrafficTrain, toDigitrafficTrain } from './digitraffic-train';
export * from './passenger-trains';
export * from './timetable';
