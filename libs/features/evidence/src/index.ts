export { digestOf } from './canonical-json';
export * from './check-pack';
export * from './make-pack';
export { type EvidencePack, type PackSubject, packText } from './pack';
export * from './pack-page';
export { parseVerifierKey, verifierKeyText } from './signed-note';
export * from './signer';
export * from './signing-key';
export * from './printable-page';
