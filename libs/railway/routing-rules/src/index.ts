export { type Condition, CONDITION_KEYS } from './conditions';
export * from './facts';
export * from './match-rules';
export * from './match-rules-0.1.0';
export * from './parse-rules';
export { type Destination, destinationsOf, type Rule, type Rules, sameRules } from './rules';
export { type Entry, MAX_RULES_BYTES, type RulesFault, RulesFile } from './rules-file';
