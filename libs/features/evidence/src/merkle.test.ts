import { canonicalJson } from './canonical-json';
import { inclusionProof, leafHash, nodesOver, rootFromProof, treeHash } from './merkle';
import { openNote, parseVerifierKey } from './signed-note';

// The test vectors of github.com/transparency-dev/merkle (Google LLC, Apache-2.0).
const LEAVES = [
  '',
  '00',
  '10',
  '2021',
  '3031',
  '40414243',
  '5051525354555657',
  '606162636465666768696a6b6c6d6e6f',
].map((hex) => leafHash(Buffer.from(hex, 'hex')));
const ROOTS = [
  'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
  '6e340b9cffb37a989ca544e6bb780a2c78901d3fb33738768511a30617afa01d',
  'fac54203e7cc696cf0dfcb42c92a1d9dbaf70ad9e621f4bd8d98662f00e3c125',
  'aeb6bcfe274b70a14fb067a5e5578264db0fa9b51af5e0ba159158f329e06e77',
  'd37ee418976dd95753c1c73862b9398fa2a2cf9b4ff0fdfe8b30cd95209614b7',
  '4e3bbb1f7b478dcfe71fb631631519a3bca12c9aefca1612bfce4c13a86264d4',
  '76e67dadbcdf1e10e1b74ddc608abd2f98dfb16fbce75277b5232a127f2087ef',
  'ddb89be403809e325750d3d263cd78929c2942b7942a34b77e122c9594a74c8c',
  '5dc9da79a70659a9ad559cb701ded9a2ab9d823aad2f4960cfe370eff4604328',
];
const nodes = nodesOver(LEAVES);

it('gives the published roots', () => {
  expect(ROOTS.map((_, size) => treeHash(nodes, size).toString('hex'))).toEqual(ROOTS);
});

it('builds a proof of the published nodes, the sibling first', () => {
  expect(inclusionProof(nodes, 5, 8).map((hash) => hash.toString('hex'))).toEqual([
    'bc1a0643b12e4d2d7c77918f44e0f4f79a838b6cf9ec5b5c283e1f4d88599e6b',
    'ca854ea128ed050b41b35ffc1b87b8eb2bde461e9e3b5596ece6b9d5975a0ae0',
    'd37ee418976dd95753c1c73862b9398fa2a2cf9b4ff0fdfe8b30cd95209614b7',
  ]);
});

it('leads each leaf to the published root, from its own place alone', () => {
  for (let size = 1; size <= 8; size++) {
    for (let index = 0; index < size; index++) {
      const proof = inclusionProof(nodes, index, size);
      const holds = (at, hashes = proof) =>
        rootFromProof(LEAVES[index], at, size, hashes)?.toString('hex') === ROOTS[size];
      expect([0, 1, 2, 3, 4, 5, 6, 7, 8].filter((at) => holds(at))).toEqual([index]);
      expect(holds(index, [...proof, LEAVES[0]])).toBe(false);
    }
  }
});

it('opens the example of c2sp.org/signed-note, and no edit of it', () => {
  const key = parseVerifierKey('example.com/foo+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k\r\n');
  const note =
    'This is an example message.\n\n— example.com/foo Uw2QOkn8srV1yJGh2VYRlL1Tnagv1YEq6TfXppzi2ONncAlTgK7Ztg1ERYNZXsYjOBH3mFXmRKuwHjG1Yu72IneyaQM=\n';
  expect(openNote(note, key)).toBe('This is an example message.\n');
  for (let at = 0; at < note.length; at++) {
    const edited = note.slice(0, at) + String.fromCharCode(note.charCodeAt(at) + 1) + note.slice(at + 1);
    expect(openNote(edited, key)).toBeUndefined();
  }
  expect(
    parseVerifierKey('example.com/bar+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k'),
  ).toBeUndefined();
});

it('writes JSON with sorted names, also those that are numbers', () => {
  expect(canonicalJson({ b: [1e21, 'ä\n', null], 9: 0.5, 10: true })).toBe(
    '{"10":true,"9":0.5,"b":[1e+21,"ä\\n",null]}',
  );
});
