import { buffer } from 'node:stream/consumers';
import { helsinkiTime, inert, inertJson } from '@kulkutie/audit';
import { UserError } from '@kulkutie/errors';
import { checkPack, packAsHtml, parseVerifierKey } from '@kulkutie/evidence';
import { decodeText } from '@kulkutie/formats';
import { withInputFiles } from '../archive/input-file';

export interface PackOptions {
  readonly key?: string;
  readonly html?: boolean;
  readonly json?: boolean;
}

export async function verifyPack(
  paths: readonly string[],
  { key: keyPath, html, json }: PackOptions,
): Promise<void> {
  if (paths.length !== 1 || keyPath === undefined)
    throw new UserError('name one evidence pack and the public key: kulkutie verify PACK --key FILE');
  const [text = '', keyText = ''] = await withInputFiles([...paths, keyPath], (files) =>
    Promise.all(files.map(async (file) => decodeText(await buffer(file.bytes())))),
  );
  const key = parseVerifierKey(keyText);
  if (!key)
    throw new UserError(`--key is ${keyPath}; it must hold the line that \`kulkutie evidence key\` prints`);

  const check = checkPack(text, key);
  if (check.fault !== undefined) {
    process.exitCode = 1;
    if (json) console.log(inertJson({ intact: false, damage: { message: check.fault } }));
    else (html ? console.error : console.log)(`NOT VALID: ${inert(check.fault)}`);
    return;
  }
  const { title, events, madeAt, checkpoint } = check.pack;
  const [origin] = checkpoint.split('\n');
  if (html) process.stdout.write(packAsHtml(check.pack));
  else if (json) console.log(inertJson({ intact: true, title, events: events.length, madeAt, origin }));
  else
    console.log(
      inert(`intact: ${title}, ${events.length} events, signed at ${helsinkiTime(madeAt)} by ${origin}`),
    );
}
