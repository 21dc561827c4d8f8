import { packageFile } from '@kulkutie/settings';
import { clientFacts } from './client-facts';
import { commandFacts } from './command-facts';
import { httpFacts } from './http-facts';
import { messageFacts } from './message-facts';
import { nameFacts } from './name-facts';

/** The public interface as it is now, one fact a line. An addition makes new lines, and changes none. */
export async function currentFacts(): Promise<string[]> {
  return [
    ...nameFacts(),
    ...messageFacts(),
    ...clientFacts(packageFile('libs', 'client', 'src', 'index.ts')),
    ...(await commandFacts()),
    ...(await httpFacts()),
  ];
}
