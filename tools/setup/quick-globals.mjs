import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

/** Not `Date` or the timers, which tests replace. */
const BUILT_IN = `Array, ArrayBuffer, BigInt, Boolean, Buffer, DataView, Error, Float64Array, Function, Int32Array, JSON, Map,
  Math, Number, Object, Promise, Reflect, RegExp, Set, String, Symbol, Uint16Array, Uint32Array, Uint8Array, WeakMap,
  isFinite, isNaN, parseInt`;

/**
 * In Jest's sandbox each use of a global goes through a proxy. Code that computes is then many times slower, and a login
 * with an NKey can outlast the connection's timeout. A constant of the same name is found first.
 */
export default class QuickGlobals extends TestEnvironment {
  constructor(...args) {
    super(...args);
    runInContext(`const { ${BUILT_IN} } = globalThis;`, this.context);
  }
}
