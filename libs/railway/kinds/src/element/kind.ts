import { schemaOf, words } from '@kulkutie/basics';
import type { InputKindDefinition } from '../definition';
import { currentValueOnly } from '../duplicate-rules';
import { keys } from '../filing';
import { checkElement } from './check-element';
import { stationsOfElement } from './element';
import { Element } from './element.dto';
import { entriesOfInfraApi } from './infra-api-form';

export const elements: InputKindDefinition<Element> = {
  title: 'Element',
  schema: schemaOf(
    Element,
    'One entry of the element register, as it should be sent and as a destination gets it.',
  ),
  example: 'examples/elements.csv',
  formats: ['json', 'csv'],
  decoding: { parts: entriesOfInfraApi },
  registers: [],
  check: checkElement,
  about: () => ({}),
  stream: () => 'elements',
  duplicates: currentValueOnly(({ id }) => id),
  facts: {
    station: (element) => (stationsOfElement(element).length === 1 ? element.station : undefined),
    stations: stationsOfElement,
  },
  filing: ({ id }) => ({ keys: [keys.elementEntry(id)] }),
  summary: ({ kind, station, name, id }) => words('Element:', kind, station, name ?? id),
  tailLine: ({ kind, station, name, id }) => words(kind, station, name, id),
};
